package dev.graft.runtime.staging;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;

/**
 * The plugin whose code a thread is in: the one that the platform called last, whatever libraries that has called since.
 *
 * @param candidates the instances that have the class in question
 * @param entry the frame that the platform called
 * @param callback whether it was called as a listener, a hook or a handler, and not to start, stop or be configured
 */
public record StackOwner(List<Instance> candidates, StackTraceElement entry, boolean callback) {
    private static final Pattern PLATFORM = Pattern.compile(
            "(org\\.apache\\.felix\\.(framework|cm|log|scr|metatype)|dev\\.graft\\.(runtime|launcher|log|settings)|java\\.util\\.logging)\\..*");
    private static final Pattern CALLS_BACK =
            Pattern.compile(".*\\.(EventDispatcher\\.\\w+|SecureAction\\.invoke\\w+|(cm|log|logging|launcher)\\..*)");

    /** Returns nothing if no plugin has a frame on the stack. */
    public static Optional<StackOwner> of(StackTraceElement[] stack, Collection<Instance> instances) {
        List<Instance> candidates = List.of();
        StackTraceElement entry = null;
        for (StackTraceElement frame : stack) {
            if (PLATFORM.matcher(frame.getClassName()).matches()) {
                if (entry != null) {
                    String caller = frame.getClassName() + "." + frame.getMethodName();
                    return Optional.of(new StackOwner(
                            candidates, entry, CALLS_BACK.matcher(caller).matches()));
                }
            } else if (frame.getModuleName() == null) {
                String file =
                        frame.getClassName().replaceFirst("\\$\\$Lambda.*", "").replace('.', '/') + ".class";
                List<Instance> owners = instances.stream()
                        .filter(instance -> !instance.plugin().library() && instance.has(file))
                        .toList();
                if (!owners.isEmpty()) {
                    candidates = owners;
                    entry = frame;
                }
            }
        }
        return entry == null ? Optional.empty() : Optional.of(new StackOwner(candidates, entry, false));
    }

    /** Returns the likeliest candidate: one that is started before one that is not, and then a preferred one. */
    public Instance likeliest(Predicate<Instance> preferred) {
        return Collections.min(
                candidates,
                Comparator.comparing((Instance instance) -> instance.bundle().getState() <= Bundle.RESOLVED)
                        .thenComparing(instance -> !preferred.test(instance))
                        .thenComparing(Instance::phase));
    }
}
