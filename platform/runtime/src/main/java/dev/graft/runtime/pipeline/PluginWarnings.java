package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.graft.runtime.classpath.ClassPaths;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Plugin;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;

/**
 * What is doubtful about plugins that are live: one that does nothing, or runs on a library of which a newer version is
 * there.
 *
 * @param instances those of one revision
 */
public record PluginWarnings(PipelineContext context, Collection<PluginInstance> instances, Content content) {
    /** Returns the warnings about the jars with certain names. */
    public List<String> about(Predicate<String> names) {
        List<PluginInstance> concerned = instances.stream()
                .filter(one -> names.test(one.plugin().name()))
                .sorted(Comparator.comparing(one -> one.plugin().id()))
                .toList();
        Map<String, Version> newest = concerned.stream()
                .map(PluginInstance::plugin)
                .collect(toMap(Plugin::name, Plugin::version, BinaryOperator.maxBy(Comparator.naturalOrder())));
        List<String> warnings = new ArrayList<>();
        for (PluginInstance one : concerned) {
            Version latest = requireNonNull(newest.get(one.plugin().name()));
            if (!one.plugin().library()) {
                context.extenders().warning(one).ifPresent(warnings::add);
            } else if (latest.compareTo(one.plugin().version()) > 0) {
                outdated(one, latest).ifPresent(warnings::add);
            } else {
                idle(one).ifPresent(why -> warnings.add("nothing in " + one + " will run: " + why));
            }
        }
        return warnings.stream().map(context.secrets()::scrub).toList();
    }

    /** A plugin that could only find the library by name may never do so, so it is named only where none uses it. */
    private Optional<String> outdated(PluginInstance library, Version latest) {
        ClassPaths classPaths = context.pluginBundles().classPaths();
        return names(user -> user.needs().contains(library) || user.wiring().prefers(library))
                .map(users -> "used by " + users)
                .or(() -> names(user -> classPaths.librariesOf(user).contains(library))
                        .map(users -> "on the class path of " + users))
                .map(use -> "%s is still %s, though %s is installed; graft plugin upgrade moves its users"
                        .formatted(library, use, latest));
    }

    private Optional<String> names(Predicate<PluginInstance> which) {
        return instances.stream()
                .filter(user -> !user.plugin().library() && which.test(user))
                .map(user -> user.plugin().name())
                .sorted()
                .reduce((some, next) -> some + ", " + next);
    }

    private Optional<String> idle(PluginInstance library) {
        String id = library.plugin().id();
        if (!library.header("Start-Class").isEmpty()) {
            return Optional.of("it is a Spring Boot application, and Graft calls no main method");
        } else if (content.broughtBy().containsKey(id) || !library.lends()) {
            return Optional.empty();
        }
        String why = !library.header("Main-Class").isEmpty()
                ? "Graft calls no main method, and no plugin imports from it"
                : library.exports().isEmpty()
                                && library.header(Constants.PROVIDE_CAPABILITY).isEmpty()
                                && content.together().stream().noneMatch(ids -> ids.contains(id))
                                && context.pluginBundles()
                                        .classPaths()
                                        .services(library)
                                        .isEmpty()
                        ? "it has no activator and no components, and exports nothing"
                        : "";
        return Optional.of(why)
                .filter(text -> !text.isEmpty()
                        && instances.stream()
                                .noneMatch(user -> user.wiring().wires().containsKey(library)));
    }
}
