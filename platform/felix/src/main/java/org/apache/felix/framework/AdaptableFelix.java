package org.apache.felix.framework;

import dev.graft.felix.FrameworkControl;
import dev.graft.felix.StandIns;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.apache.felix.framework.util.StringMap;
import org.apache.felix.framework.util.manifestparser.ManifestParser;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.FrameworkListener;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.resource.Resource;

/** Felix with some of its decisions handed out. It lies in Felix's package, since most of them are private to that. */
@NullMarked
@SuppressWarnings("unchecked") // It inherits methods of Felix that have raw types.
public final class AdaptableFelix extends Felix implements FrameworkControl {
    private static final ThreadLocal<@Nullable Integer> INSTALLING_AT_LEVEL = new ThreadLocal<>();

    private final Adapter adapter;
    private final SharedLocations locations = new SharedLocations();
    private final StartLevelOrder levelOrder = new StartLevelOrder(this, locations);

    private final Set<Bundle> updating = ConcurrentHashMap.newKeySet();

    private volatile ServiceInterceptor interceptor = (user, reference, real) -> real.get();
    private volatile Runnable onUnmarkedChange = () -> {};
    private volatile BiPredicate<Bundle, ServiceReference<?>> keptInUse = (user, reference) -> false;
    private volatile Consumer<String> beforeLookup = type -> {};
    private volatile @Nullable ClassPath classPath;

    /** Makes the decisions. By default it decides as Felix does, but leaves the framework running. */
    public interface Adapter {
        /** Returns the folder for a bundle's data files, or null for Felix's own, which goes with the bundle. */
        default @Nullable File dataFolder(Bundle bundle) throws IOException {
            return null;
        }

        /** Takes the place of a bundle's stop or restart of the framework. */
        default void stopRequested() throws BundleException {}

        /**
         * Throws if the caller may not stop, update or uninstall a bundle.
         *
         * @param onlyStop whether it can be started again as it was
         */
        default void beforeTakingDown(Bundle bundle, boolean onlyStop) throws BundleException {}
    }

    public AdaptableFelix(Map<String, ?> properties, Adapter adapter) {
        super(properties);
        this.adapter = adapter;
    }

    @Override
    @Nullable
    File getDataFile(BundleImpl bundle, String name) {
        try {
            File folder = bundle.getState() == UNINSTALLED ? null : adapter.dataFolder(bundle);
            if (folder == null) {
                return super.getDataFile(bundle, name);
            }
            File file = new File(folder, name);
            return file.getCanonicalFile().toPath().startsWith(folder.getCanonicalPath()) ? file : null;
        } catch (IOException e) {
            // Null would say that there is no storage, and the bundle might then go on without its data.
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public synchronized void intercept(ServiceInterceptor outer) {
        ServiceInterceptor inner = interceptor;
        interceptor =
                (user, reference, real) -> outer.service(user, reference, () -> inner.service(user, reference, real));
    }

    @Override
    <S> @Nullable S getService(Bundle user, ServiceReference<S> reference, boolean prototype) {
        return (S) interceptor.service(user, reference, () -> super.getService(user, reference, prototype));
    }

    @Override
    @SuppressWarnings("rawtypes") // The signature is Felix's.
    boolean ungetService(Bundle user, ServiceReference reference, @Nullable Object service) {
        return keptInUse.test(user, reference) || super.ungetService(user, reference, StandIns.target(service));
    }

    @Override
    public void beforeLookup(Consumer<String> action) {
        beforeLookup = action;
    }

    @Override
    @SuppressWarnings("rawtypes") // The signature is Felix's.
    ServiceReference[] getAllowedServiceReferences(
            BundleImpl bundle, @Nullable String type, @Nullable String filter, boolean assignable)
            throws InvalidSyntaxException {
        if (type != null) {
            beforeLookup.accept(type);
        }
        return super.getAllowedServiceReferences(bundle, type, filter, assignable);
    }

    @Override
    public void keepInUse(BiPredicate<Bundle, ServiceReference<?>> which) {
        keptInUse = which;
    }

    @Override
    public Bundle installBeside(Bundle origin, String location, InputStream jar, int startLevel)
            throws BundleException {
        INSTALLING_AT_LEVEL.set(startLevel);
        try {
            return installBundle(origin, locations.newKey(location), jar);
        } finally {
            INSTALLING_AT_LEVEL.remove();
        }
    }

    @Override
    public void vacate(Bundle bundle) {
        locations.vacate(bundle);
    }

    @Override
    @Nullable
    Bundle getBundle(String location) {
        Bundle shared = locations.newest(location);
        return shared != null ? shared : super.getBundle(location);
    }

    /** A management bundle keeps a plugin's id, so that leads to its successor once the version itself is gone. */
    @Override
    @Nullable
    Bundle getBundle(BundleContext context, long id) {
        Bundle found = super.getBundle(context, id);
        String location = found == null ? locations.formerLocation(id) : null;
        Bundle successor = location == null ? null : getBundle(location);
        return successor == null ? found : super.getBundle(context, successor.getBundleId());
    }

    /** Felix fires only the event of an installation this way. */
    @Override
    void fireBundleEvent(int type, Bundle bundle, Bundle origin) {
        Integer level = INSTALLING_AT_LEVEL.get();
        if (level != null) {
            INSTALLING_AT_LEVEL.remove();
            locations.add((BundleImpl) bundle, this::getBundle);
            if (level > 0) {
                ((BundleImpl) bundle).setStartLevel(level);
            }
        }
        super.fireBundleEvent(type, bundle, origin);
    }

    @Override
    void fireBundleEvent(int type, Bundle bundle) {
        if (type == BundleEvent.UNRESOLVED) {
            locations.showLocation((BundleImpl) bundle);
        } else if (type == BundleEvent.UNINSTALLED) {
            locations.remove(bundle);
        }
        super.fireBundleEvent(type, bundle);
    }

    @Override
    public void widen(ClassPath wider) {
        classPath = wider;
    }

    @Override
    void setBundleStateAndNotify(BundleImpl bundle, int state) {
        ClassPath wider = classPath;
        if (state == RESOLVED
                && bundle.getState() == INSTALLED
                && wider != null
                && wider.covers(bundle)
                && bundle.adapt(BundleWiring.class) instanceof BundleWiringImpl wiring) {
            WideClassLoader.install(wiring, wider, getLogger());
        }
        super.setBundleStateAndNotify(bundle, state);
    }

    @Override
    public List<URL> ownResources(Bundle bundle, String name) {
        return WideClassLoader.of(bundle).map(loader -> loader.own(name)).orElse(List.of());
    }

    @Override
    public boolean hasLinked(Bundle bundle, String className) {
        return WideClassLoader.of(bundle)
                .map(loader -> loader.findLoadedClassInternal(className))
                .isPresent();
    }

    @Override
    public Resource parse(Map<String, String> headers) throws BundleException {
        Map<String, Object> anyCase = new StringMap();
        anyCase.putAll(headers);
        ManifestParser parsed = new ManifestParser(getLogger(), Map.of(), null, anyCase);
        return new ParsedManifest(parsed.getCapabilities(), parsed.getRequirements());
    }

    @Override
    public void onUnmarkedChange(Runnable action) {
        onUnmarkedChange = action;
    }

    @Override
    void setBundleStartLevel(Bundle bundle, int level) {
        super.setBundleStartLevel(bundle, level);
        onUnmarkedChange.run();
    }

    @Override
    void setActiveStartLevel(int level, FrameworkListener @Nullable [] listeners) {
        levelOrder.during(() -> super.setActiveStartLevel(level, listeners));
        onUnmarkedChange.run();
    }

    @Override
    public void stop() throws BundleException {
        adapter.stopRequested();
    }

    @Override
    public void update(@Nullable InputStream ignored) throws BundleException {
        adapter.stopRequested();
    }

    @Override
    void stopBundle(BundleImpl bundle, boolean record) throws BundleException {
        adapter.beforeTakingDown(bundle, true);
        levelOrder.move(bundle, -1, other -> other.getState() > RESOLVED, other -> super.stopBundle(other, record));
    }

    @Override
    void startBundle(BundleImpl bundle, int options) throws BundleException {
        levelOrder.move(
                bundle,
                1,
                this::isBundlePersistentlyStarted,
                other -> super.startBundle(
                        other,
                        other.equals(bundle)
                                ? options
                                : START_TRANSIENT
                                        | (isBundleActivationPolicyUsed(other) ? START_ACTIVATION_POLICY : 0)));
    }

    @Override
    void updateBundle(BundleImpl bundle, @Nullable InputStream jar) throws BundleException {
        adapter.beforeTakingDown(bundle, false);
        updating.add(bundle);
        try {
            super.updateBundle(bundle, jar == null ? locations.ownJar(bundle) : jar);
        } finally {
            updating.remove(bundle);
            onUnmarkedChange.run();
        }
    }

    @Override
    public boolean isUpdating(Bundle bundle) {
        return updating.contains(bundle);
    }

    @Override
    void uninstallBundle(BundleImpl bundle) throws BundleException {
        adapter.beforeTakingDown(bundle, false);
        try {
            // Felix would stop it too, but its code must not see the key in place of its location.
            if (bundle.getState() == ACTIVE && !bundle.isExtension()) {
                super.stopBundle(bundle, true);
            }
        } catch (BundleException e) {
            fireFrameworkEvent(FrameworkEvent.ERROR, bundle, e);
        }
        locations.showKey(bundle);
        try {
            super.uninstallBundle(bundle);
        } finally {
            locations.showLocation(bundle);
        }
    }

    public void shutDown() throws BundleException {
        super.stop();
    }

    // Felix's URL handlers look these two up in the framework's very class.
    @Override
    @SuppressWarnings({"rawtypes", "RedundantOverride"}) // The signature is Felix's.
    Bundle getBundle(Class type) {
        return super.getBundle(type);
    }

    @Override
    @SuppressWarnings("RedundantOverride")
    String getProperty(String key) {
        return super.getProperty(key);
    }
}
