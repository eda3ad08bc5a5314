package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ways in which a new version can start well and still not take the old one's place. */
final class ReplacementChecks {
    private ReplacementChecks() {}

    /** A component that is merely inactive is no failure in OSGi, but here a command would vanish with it. */
    static List<Fault> lostComponents(PluginInstance instance, @Nullable RegisteredServices old) {
        Set<String> active = Stream.ofNullable(old)
                .flatMap(one -> one.components().stream())
                .filter(component -> component.whyInactive().isEmpty())
                .map(RegisteredServices.Component::name)
                .collect(toSet());
        return instance.services().components().stream()
                .filter(component ->
                        component.offer() && !component.whyInactive().isEmpty() && active.contains(component.name()))
                .map(component -> Fault.misfit(
                        instance.plugin(),
                        component.pids(),
                        instance + " cannot start: component " + component.name() + ": " + component.whyInactive()))
                .toList();
    }

    /** 1.0.0 took a bundle that an extender runs for a library, under another id. Its next version replaces it all the same. */
    static void replaceFormerLibraries(Content old, Draft next) throws IOException {
        for (Plugin library : old.plugins().values()) {
            if (library.library()
                    && next.content().plugins().containsKey(library.id())
                    && next.content().plugins().containsKey(library.name())
                    && !old.plugins().containsKey(library.name())
                    && !Jars.inspect(next.blobs().file(library.sha()), library.sha())
                            .library()) {
                next.succeed(library.name(), library.id());
            }
        }
    }

    /** A build that has lost its components would count as a library, and be installed beside the plugin for nothing. */
    static List<Fault> librariesNamedLikePlugins(Content old, Content next) {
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
