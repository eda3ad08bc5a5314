package dev.graft.runtime.staging;

import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;

/** Wires the staged versions. It calls the hooks of plugins, so it belongs under the {@link Watchdog}. */
final class Resolution {
    private final FrameworkWiring wiring;
    private final List<PluginInstance> staged;
    private final List<PluginInstance> newVersions;
    private final Set<PluginInstance> begun = new HashSet<>();

    Resolution(FrameworkWiring wiring, List<PluginInstance> staged, Collection<PluginInstance> all) {
        this.wiring = wiring;
        this.staged = staged;
        this.newVersions = staged.stream()
                .filter(one -> one.plugin().library()
                        && all.stream()
                                .anyMatch(other -> other.state() == VersionState.LIVE
                                        && other.plugin()
                                                .name()
                                                .equals(one.plugin().name())))
                .toList();
    }

    /** Returns those that do not resolve. */
    List<PluginInstance> run() {
        newVersions.forEach(this::resolveEarly);
        resolveAll();
        // An earlier wiring may no longer fit with that of the others, and then any that fits will do.
        List<PluginInstance> bound =
                unresolved().filter(one -> !one.wiring().preferred().isEmpty()).toList();
        if (!bound.isEmpty()) {
            bound.forEach(one -> one.wiring().prefer(Set.of(), false));
            resolveAll();
        }
        staged.stream()
                .filter(one -> one.bundle().getState() != Bundle.INSTALLED)
                .forEach(each -> each.wiring().resolved());
        return unresolved().toList();
    }

    private void resolveAll() {
        wiring.resolveBundles(staged.stream().map(PluginInstance::bundle).toList());
    }

    private Stream<PluginInstance> unresolved() {
        return staged.stream().filter(one -> one.bundle().getState() == Bundle.INSTALLED);
    }

    /** The resolver prefers what is resolved to what is newer, so a library's new version comes before its users. */
    private void resolveEarly(PluginInstance library) {
        if (begun.add(library)) {
            List<BundleRequirement> needs =
                    library.bundle().adapt(BundleRevision.class).getDeclaredRequirements(null);
            newVersions.stream()
                    .filter(other -> other.bundle().adapt(BundleRevision.class).getDeclaredCapabilities(null).stream()
                            .anyMatch(offer -> needs.stream().anyMatch(need -> need.matches(offer))))
                    .forEach(this::resolveEarly);
            wiring.resolveBundles(List.of(library.bundle()));
        }
    }
}
