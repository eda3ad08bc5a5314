package dev.graft.runtime.staging;

import java.util.Arrays;
import java.util.Collection;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/** Keeps the two sides of a swap from wiring to each other, and the platform's own libraries from plugins. */
final class Visibility implements ResolverHook {
    private static final Pattern PUBLIC =
            Pattern.compile("dev\\.graft\\.api|org\\.osgi\\..*|org\\.apache\\.felix\\..*");

    private final Container container;
    private final long lastPlatformBundle;

    private Visibility(Container container, long lastPlatformBundle) {
        this.container = container;
        this.lastPlatformBundle = lastPlatformBundle;
    }

    static void install(BundleContext context, Container container) {
        long last = Arrays.stream(context.getBundles())
                .mapToLong(Bundle::getBundleId)
                .max()
                .orElse(0);
        Visibility visibility = new Visibility(container, last);
        context.registerService(ResolverHookFactory.class, triggers -> visibility, null);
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

    static boolean isPublic(BundleCapability capability) {
        Object name = capability.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE);
        return name == null
                || capability.getRevision().getBundle().getBundleId() == 0
                || PUBLIC.matcher(name.toString()).matches();
    }

    @Override
    public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> candidates) {
        Bundle requirer = requirement.getRevision().getBundle();
        Instance viewer = container.of(requirer);
        candidates.removeIf(capability -> {
            Bundle bundle = capability.getRevision().getBundle();
            Instance provider = container.of(bundle);
            if (provider == null) {
                return bundle.getState() == Bundle.UNINSTALLED
                        || (viewer != null && bundle.getBundleId() <= lastPlatformBundle && !isPublic(capability));
            }
            if (viewer == null) {
                return requirer.getBundleId() <= lastPlatformBundle || provider.phase() != Instance.Phase.LIVE;
            }
            return isPast(provider, viewer)
                    || (provider.phase() == Instance.Phase.STAGED && viewer.phase() != Instance.Phase.STAGED);
        });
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
