package dev.graft.runtime.staging;

import dev.graft.runtime.jars.JarPreparation;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/** Keeps the packages of the two sides of a swap apart, the platform's own libraries from plugins, and untrusted bundles from all. */
final class Visibility implements ResolverHook {
    private final PluginBundles pluginBundles;
    private final PlatformBundles platform;
    private final JarPreparation jars;
    private final Map<BundleRevision, Boolean> admitted = new HashMap<>();

    private Visibility(PluginBundles pluginBundles, PlatformBundles platform, JarPreparation jars) {
        this.pluginBundles = pluginBundles;
        this.platform = platform;
        this.jars = jars;
    }

    static void install(
            BundleContext context, PluginBundles pluginBundles, PlatformBundles platform, JarPreparation jars) {
        ResolverHookFactory hooks = triggers -> {
            Visibility hook = new Visibility(pluginBundles, platform, jars);
            if (!triggers.stream().allMatch(hook::isAdmitted)) {
                throw new SecurityException("the bundle is not signed by a key in the trust store");
            }
            return hook;
        };
        context.registerService(ResolverHookFactory.class, hooks, null);
        // A version that has been stopped for good stays installed for a moment, and must not be started again.
        org.osgi.framework.hooks.bundle.FindHook gone = (viewer, bundles) -> {
            bundles.removeIf(bundle -> platform.hides(bundle, viewer.getBundle()));
            if (!platform.contains(viewer.getBundle())) {
                bundles.removeIf(bundle -> !bundle.equals(viewer.getBundle())
                        && Stream.ofNullable(pluginBundles.of(bundle))
                                .anyMatch(instance -> instance.state() == VersionState.GONE));
            }
        };
        context.registerService(org.osgi.framework.hooks.bundle.FindHook.class, gone, null);
    }

    /** Tells whether a revision may resolve. Graft checks its own plugins before it installs them. */
    private boolean isAdmitted(BundleRevision revision) {
        PluginInstance instance = pluginBundles.of(revision.getBundle());
        return revision.getWiring() != null
                || (instance != null && instance.is(revision))
                || platform.contains(revision.getBundle())
                || admitted.computeIfAbsent(revision, jars::admits);
    }

    @Override
    public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> candidates) {
        Bundle requirer = requirement.getRevision().getBundle();
        PluginInstance viewer = pluginBundles.of(requirer);
        candidates.removeIf(capability -> {
            Bundle bundle = capability.getRevision().getBundle();
            PluginInstance provider = pluginBundles.of(bundle);
            if (platform.contains(requirer)) {
                return !platform.contains(bundle);
            }
            if (!isAdmitted(requirement.getRevision()) || !isAdmitted(capability.getRevision())) {
                return true;
            }
            if (provider == null) {
                return bundle.getState() == Bundle.UNINSTALLED || (viewer != null && platform.hides(capability));
            }
            return viewer == null
                    ? !provider.state().isLive()
                    : provider.isPastFor(viewer)
                            || (provider.state().isStaged() && !viewer.state().isStaged());
        });
        if (viewer != null && requirement.getNamespace().startsWith("osgi.wiring.")) {
            keepOwnPackages(viewer, candidates);
            pluginBundles.log4j().choose(viewer, candidates);
            keepWiring(viewer, candidates);
        }
    }

    /** Many libraries import what they export. A new version must not get those packages from the old one. */
    private void keepOwnPackages(PluginInstance viewer, Collection<BundleCapability> candidates) {
        if (candidates.size() > 1
                && candidates.stream()
                        .anyMatch(export -> export.getRevision().getBundle().equals(viewer.bundle()))) {
            candidates.removeIf(export -> !export.getRevision().getBundle().equals(viewer.bundle())
                    && Stream.ofNullable(pluginBundles.of(export.getRevision().getBundle()))
                            .anyMatch(other ->
                                    other.plugin().name().equals(viewer.plugin().name())));
        }
    }

    /** Left to itself, the resolver would take the newest library, which the plugin has not been checked with. */
    private void keepWiring(PluginInstance viewer, Collection<BundleCapability> candidates) {
        Predicate<BundleCapability> preferred = capability -> viewer.wiring()
                .prefers(pluginBundles.of(capability.getRevision().getBundle()));
        if (candidates.stream().anyMatch(preferred)) {
            candidates.removeIf(preferred.negate());
        }
    }

    /** Removes nothing: once anything is removed here, Felix also stops offering the bundles that are resolved. */
    @Override
    public void filterResolvable(Collection<BundleRevision> candidates) {}

    /** Two versions of a singleton may be resolved at once, since the old one stops before the new one starts. */
    @Override
    public void filterSingletonCollisions(BundleCapability singleton, Collection<BundleCapability> collisions) {
        collisions.removeIf(other -> pluginBundles.of(other.getRevision().getBundle()) != null);
    }

    @Override
    public void end() {}
}
