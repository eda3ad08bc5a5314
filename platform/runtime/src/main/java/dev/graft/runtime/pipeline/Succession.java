package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.revision.Content;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Services;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ways in which a new version can start well and still not take the old one's place. */
final class Succession {
    private Succession() {}

    /** A component that is merely inactive is no failure in OSGi, but here a command would vanish with it. */
    static List<Fault> lostComponents(Instance instance, @Nullable Instance old) {
        Set<String> active = Stream.ofNullable(old)
                .flatMap(one -> one.services().components().stream())
                .filter(component -> component.lack().isEmpty())
                .map(Services.Component::name)
                .collect(toSet());
        return instance.services().components().stream()
                .filter(component ->
                        component.offer() && !component.lack().isEmpty() && active.contains(component.name()))
                .map(component -> Fault.misfit(
                        instance.plugin(),
                        component.pids(),
                        instance + " cannot start: component " + component.name() + ": " + component.lack()))
                .toList();
    }

    /** A build that has lost its components would count as a library, and be installed beside the plugin for nothing. */
    static List<Fault> namesakes(Content old, Content next) {
        return next.plugins().values().stream()
                .filter(plugin -> plugin.library()
                        && !old.plugins().containsKey(plugin.id())
                        && next.plugins().containsKey(plugin.name()))
                .map(plugin -> Fault.misfit(
                        plugin,
                        Set.of(),
                        "%s has neither an activator nor components, unlike %s; check its manifest, or remove that first"
                                .formatted(plugin, next.plugins().get(plugin.name()))))
                .toList();
    }
}
