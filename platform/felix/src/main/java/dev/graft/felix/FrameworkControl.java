package dev.graft.felix;

import java.io.InputStream;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceReference;

/** What the system bundle can do for the runtime. */
public interface FrameworkControl {
    /** Decides what a bundle is given when it gets a service. */
    @FunctionalInterface
    interface ServiceInterceptor {
        /** Returns the service or a stand-in. {@code real} gets the service itself, or null if it is gone. */
        @Nullable
        Object service(Bundle user, ServiceReference<?> reference, Supplier<@Nullable Object> real);
    }

    /**
     * Installs a bundle, even if another has its location. Configurations are bound to locations, so all versions of
     * a plugin must share one. A search by that location finds the newest.
     *
     * @param startLevel 0 for the framework's initial one
     */
    Bundle installBeside(Bundle origin, String location, InputStream jar, int startLevel) throws BundleException;

    /** Adds an interceptor, which is asked before those that were added earlier. */
    void intercept(ServiceInterceptor interceptor);

    /** Has the action run after what no bundle event marks the end of: an update, or the setting of a start level. */
    void onUnmarkedChange(Runnable action);

    /** Tells whether a bundle is in the middle of an update, in which it is stopped for a while. */
    boolean isUpdating(Bundle bundle);
}
