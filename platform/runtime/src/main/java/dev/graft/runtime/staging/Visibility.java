package dev.graft.runtime.staging;

import dev.graft.runtime.intake.Intake;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/** Keeps the two sides of a swap apart, the platform's own libraries from plugins, and untrusted bundles from all. */
final class Visibility implements ResolverHook {
    private final Container container;
    private final PlatformBundles platform;
    private final Intake intake;
    private final Map<BundleRevision, Boolean> admitted = new HashMap<>();

    private Visibility(Container container, PlatformBundles platform, Intake intake) {
        this.container = container;
        this.platform = platform;
        this.intake = intake;
    }

    static void install(BundleContext context, Container container, PlatformBundles platform, Intake intake) {
        ResolverHookFactory hooks = triggers -> {
            Visibility hook = new Visibility(container, platform, intake);
            if (!triggers.stream().allMatch(hook::isAdmitted)) {
                throw new SecurityException("the bundle is not signed by a key in the trust store");
            }
            return hook;
        };
        context.registerService(ResolverHookFactory.class, hooks, null);
        Veil.install(context, reference -> {
            Instance provider = container.of(reference.getBundle());
            if (provider == null || !(provider.isOutgoing() || provider.phase().compareTo(Instance.Phase.LIVE) > 0)) {
                return null;
            }
            return bundle -> {
                Instance viewer = container.of(bundle);
                return viewer != null && isPast(provider, viewer);
            };
        });
    }

    /** Tells whether the provider is on its way out, as seen from an instance that is not. */
    static boolean isPast(Instance provider, Instance viewer) {
        return switch (viewer.phase()) {
            case STAGED -> provider.isOutgoing() || provider.phase().compareTo(Instance.Phase.LIVE) > 0;
            case LIVE -> !viewer.equals(provider) && provider.phase().compareTo(Instance.Phase.LIVE) > 0;
            case DRAINING, GONE -> false;
        };
    }

    /** Tells whether a revision may resolve. Graft checks its own plugins before it installs them. */
    private boolean isAdmitted(BundleRevision revision) {
        Instance instance = container.of(revision.getBundle());
        return revision.getWiring() != null
                || (instance != null && instance.is(revision))
                || platform.contains(revision.getBundle())
                || admitted.computeIfAbsent(revision, intake::admits);
    }

    @Override
    public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> candidates) {
        Bundle requirer = requirement.getRevision().getBundle();
        Instance viewer = container.of(requirer);
        candidates.removeIf(capability -> {
            Bundle bundle = capability.getRevision().getBundle();
            Instance provider = container.of(bundle);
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
                    ? provider.phase() != Instance.Phase.LIVE
                    : isPast(provider, viewer)
                            || (provider.phase() == Instance.Phase.STAGED && viewer.phase() != Instance.Phase.STAGED);
        });
        if (viewer != null && requirement.getNamespace().startsWith("osgi.wiring.")) {
            keepWiring(viewer, candidates);
        }
    }

    /** Left to itself, the resolver would take the newest library, which the plugin has not been checked with. */
    private void keepWiring(Instance viewer, Collection<BundleCapability> candidates) {
        Predicate<BundleCapability> preferred = capability ->
                viewer.prefers(container.of(capability.getRevision().getBundle()));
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
        collisions.removeIf(other -> container.of(other.getRevision().getBundle()) != null);
    }

    @Override
    public void end() {}
}
