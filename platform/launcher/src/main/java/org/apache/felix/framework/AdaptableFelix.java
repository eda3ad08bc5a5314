package org.apache.felix.framework;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceReference;

/** Felix with four of its decisions handed out. It lies in Felix's package, since three of them are private to that. */
@NullMarked
@SuppressWarnings("unchecked") // It inherits methods of Felix that have raw types.
public final class AdaptableFelix extends Felix {
    private final Adapter adapter;

    /** Makes the decisions. */
    public interface Adapter {
        /** Returns the folder for a bundle's data files, or null for Felix's own, which goes with the bundle. */
        @Nullable
        File dataFolder(Bundle bundle) throws IOException;

        /** Returns what a bundle is given in place of a service. */
        Object service(Bundle user, ServiceReference<?> reference, Object service);

        /** Takes the place of a bundle's stop or restart of the framework. */
        void stopRequested() throws BundleException;

        /** Throws if the caller may not stop, update or uninstall a bundle. */
        void beforeTakingDown(Bundle bundle) throws BundleException;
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
    <S> @Nullable S getService(Bundle user, ServiceReference<S> reference, boolean prototype) {
        S service = super.getService(user, reference, prototype);
        return service == null || prototype ? service : (S) adapter.service(user, reference, service);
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
        adapter.beforeTakingDown(bundle);
        super.stopBundle(bundle, record);
    }

    @Override
    void updateBundle(BundleImpl bundle, @Nullable InputStream jar) throws BundleException {
        adapter.beforeTakingDown(bundle);
        super.updateBundle(bundle, jar);
    }

    @Override
    void uninstallBundle(BundleImpl bundle) throws BundleException {
        adapter.beforeTakingDown(bundle);
        super.uninstallBundle(bundle);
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
