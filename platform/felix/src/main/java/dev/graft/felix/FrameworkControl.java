package dev.graft.felix;

import java.io.InputStream;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceReference;
import org.osgi.resource.Resource;

/** What the system bundle can do for the runtime. */
public interface FrameworkControl {
    /** Decides what a bundle is given when it gets a service. */
    @FunctionalInterface
    interface ServiceInterceptor {
        /** Returns the service or a stand-in. {@code real} gets the service itself, or null if it is gone. */
        @Nullable
        Object service(Bundle user, ServiceReference<?> reference, Supplier<@Nullable Object> real);
    }

    /** Says where a bundle's class loader looks for what OSGi does not give it. */
    interface ClassPath {
        /** Tells whether a bundle looks any further at all. It is asked once, as the bundle resolves. */
        boolean covers(Bundle seeker);

        /** Returns the bundles whose jars it searches, in their order. */
        List<Bundle> libraries(Bundle seeker);

        /** Hears that it has got a class or a resource from one of them. */
        void borrowed(Bundle seeker, Bundle lender);

        /** Returns a class that every bundle sees, or null if none has the name. */
        @Nullable
        Class<?> shared(String name);
    }

    /** Gives the bundles that resolve from now on a class path, behind their imports and their own jars. */
    void widen(ClassPath classPath);

    /** Returns the resources of a name in a bundle's own jars. */
    List<URL> ownResources(Bundle bundle, String name);

    /** Tells whether code of a bundle has used a class. */
    boolean hasLinked(Bundle bundle, String className);

    /** Returns what a manifest offers and needs, as the framework would read it. */
    Resource parse(Map<String, String> headers) throws BundleException;

    /**
     * Installs a bundle, even if another has its location. Configurations are bound to locations, so all versions of
     * a plugin must share one. A search by that location finds the newest.
     *
     * @param startLevel 0 for the framework's initial one
     */
    Bundle installBeside(Bundle origin, String location, InputStream jar, int startLevel) throws BundleException;

    /** Has a bundle that is about to be uninstalled give up its location, so that a search by that no longer finds it. */
    void vacate(Bundle bundle);

    /** Adds an interceptor, which is asked before those that were added earlier. */
    void intercept(ServiceInterceptor interceptor);

    /** Has the action run before each search for services by the name of an interface, on the searching thread. */
    void beforeLookup(Consumer<String> action);

    /** Names the services that stay in use though a bundle gives them back, until they are withdrawn. */
    void keepInUse(BiPredicate<Bundle, ServiceReference<?>> which);

    /** Has the action run after what no bundle event marks the end of: an update, or the setting of a start level. */
    void onUnmarkedChange(Runnable action);

    /** Tells whether a bundle is in the middle of an update, in which it is stopped for a while. */
    boolean isUpdating(Bundle bundle);
}
