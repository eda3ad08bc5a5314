package dev.graft.runtime.classpath;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.store.revision.Jars;
import java.util.Collection;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;

/**
 * Decides whose Log4j API a plugin is wired to. Graft's leads to the log. An installed one counts only together with a
 * provider, such as Log4j's core: alone, its activator makes every {@code getLogger} wait for one.
 *
 * @param instances gives the instance that a bundle is, or null for one of the platform
 * @param all gives every instance
 */
public record Log4jChoice(
        Function<Bundle, @Nullable PluginInstance> instances, Supplier<Collection<PluginInstance>> all) {
    /** Removes those of the candidates for one import that the viewer must not be wired to. */
    public void choose(PluginInstance viewer, Collection<BundleCapability> candidates) {
        Predicate<BundleCapability> grafts =
                export -> export.getRevision().getBundle().getBundleId() == 0
                        && String.valueOf(export.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE))
                                .startsWith(Jars.LOG4J);
        if (candidates.size() < 2 || candidates.stream().noneMatch(grafts)) {
            return;
        }
        if (viewer.exports().contains(Jars.LOG4J)) {
            // An API imports its own packages, and must not mix them with Graft's.
            candidates.removeIf(export -> !export.getRevision().getBundle().equals(viewer.bundle()));
            return;
        }
        Predicate<BundleCapability> served =
                export -> Stream.ofNullable(instances.apply(export.getRevision().getBundle()))
                        .anyMatch(api -> hasProvider(api)
                                && (!viewer.wiring().wasCheckedBefore()
                                        || viewer.wiring().prefers(api)
                                        || isProvider(viewer)));
        candidates.removeIf(candidates.stream().anyMatch(served) ? served.negate() : grafts.negate());
    }

    private boolean hasProvider(PluginInstance api) {
        return all.get().stream()
                .filter(other -> api.state().isStaged()
                        ? other.state().isStaged()
                        : other.wiring().wires().containsKey(api))
                .anyMatch(Log4jChoice::isProvider);
    }

    private static boolean isProvider(PluginInstance instance) {
        return instance.isInstalled() && instance.bundle().getEntry(Jars.LOG4J_PROVIDER) != null;
    }
}
