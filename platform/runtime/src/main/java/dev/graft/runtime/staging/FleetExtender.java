package dev.graft.runtime.staging;

import dev.graft.runtime.plugin.PluginInstance;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.BundleActivator;

/**
 * Runs the bundle in {@code lib/fleet} in the name of the fleet's plugin, which has no code. That bundle imports the
 * runtime, so it must be upgraded with it, and a jar in a revision is not.
 */
final class FleetExtender {
    private static final String ACTIVATOR = "dev.graft.fleet.Activator";

    private final PlatformBundles platform;
    private final Map<PluginInstance, BundleActivator> started = new ConcurrentHashMap<>();

    FleetExtender(PlatformBundles platform) {
        this.platform = platform;
    }

    void start(PluginInstance instance) throws Exception {
        if (instance.isFleet()) {
            BundleActivator activator = platform.fleet()
                    .loadClass(ACTIVATOR)
                    .asSubclass(BundleActivator.class)
                    .getConstructor()
                    .newInstance();
            started.put(instance, activator);
            activator.start(instance.bundle().getBundleContext());
        }
    }

    void stop(PluginInstance instance) throws Exception {
        BundleActivator activator = started.remove(instance);
        if (activator != null) {
            activator.stop(instance.bundle().getBundleContext());
        }
    }
}
