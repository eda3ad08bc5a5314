package dev.graft.runtime.plugin;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;

/**
 * The plugin whose code a thread is in: the one that the platform called last, whatever libraries that has called since.
 *
 * @param candidates the instances that have the class in question
 * @param entry the frame that the platform called
 * @param callback whether it was called as a listener, a hook or a handler, and not to start, stop or be configured
 */
public record StackOwner(List<PluginInstance> candidates, StackTraceElement entry, boolean callback) {
    private static final Pattern PLATFORM = Pattern.compile(
            "(org\\.apache\\.felix\\.(framework|cm|log|scr|metatype)|dev\\.graft\\.(runtime|launcher|log|settings|store|http|runs)|java\\.util\\.logging)\\..*");
    private static final Pattern CALLS_BACK =
            Pattern.compile(".*\\.(EventDispatcher\\.\\w+|SecureAction\\.invoke\\w+|(cm|log|logging|launcher)\\..*)");

    /** Returns nothing if no plugin has a frame on the stack. */
    public static Optional<StackOwner> of(StackTraceElement[] stack, Collection<PluginInstance> instances) {
        List<PluginInstance> candidates = List.of();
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
                List<PluginInstance> owners = instances.stream()
                        .filter(instance -> !instance.plugin().library() && has(instance.bundle(), file))
                        .toList();
                if (!owners.isEmpty()) {
                    candidates = owners;
                    entry = frame;
                }
            }
        }
        return entry == null ? Optional.empty() : Optional.of(new StackOwner(candidates, entry, false));
    }

    private static boolean has(Bundle bundle, String file) {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        int slash = file.lastIndexOf('/');
        Collection<String> found = wiring == null
                ? null
                : wiring.listResources(
                        file.substring(0, slash + 1), file.substring(slash + 1), BundleWiring.LISTRESOURCES_LOCAL);
        return found != null && !found.isEmpty();
    }

    /** Returns the likeliest candidate: one that is started before one that is not, and then a preferred one. */
    public PluginInstance likeliest(Predicate<PluginInstance> preferred) {
        return Collections.min(
                candidates,
                Comparator.comparing(
                                (PluginInstance instance) -> instance.bundle().getState() <= Bundle.RESOLVED)
                        .thenComparing(instance -> !preferred.test(instance))
                        .thenComparing(instance -> instance.state().isRetired()));
    }
}
