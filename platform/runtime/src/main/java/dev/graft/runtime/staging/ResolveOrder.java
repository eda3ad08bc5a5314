package dev.graft.runtime.staging;

import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/** Picks the staged libraries that have an older version beside them, and puts each after those that it imports from. */
final class ResolveOrder {
    private ResolveOrder() {}

    static Set<PluginInstance> ofNewVersions(List<PluginInstance> staged, Collection<PluginInstance> all) {
        List<PluginInstance> newer = staged.stream()
                .filter(one -> one.plugin().library()
                        && all.stream()
                                .anyMatch(other -> other.state() == VersionState.LIVE
                                        && other.plugin()
                                                .name()
                                                .equals(one.plugin().name())))
                .toList();
        Set<PluginInstance> ordered = new LinkedHashSet<>();
        Set<PluginInstance> begun = new HashSet<>();
        newer.forEach(one -> add(one, newer, begun, ordered));
        return ordered;
    }

    private static void add(
            PluginInstance library,
            List<PluginInstance> newer,
            Set<PluginInstance> begun,
            Set<PluginInstance> ordered) {
        if (begun.add(library)) {
            List<BundleRequirement> needs =
                    library.bundle().adapt(BundleRevision.class).getDeclaredRequirements(null);
            newer.stream()
                    .filter(other -> other.bundle().adapt(BundleRevision.class).getDeclaredCapabilities(null).stream()
                            .anyMatch(offer -> needs.stream().anyMatch(need -> need.matches(offer))))
                    .forEach(other -> add(other, newer, begun, ordered));
            ordered.add(library);
        }
    }
}
