package dev.graft.runtime.staging;

import dev.graft.runtime.intake.FolderLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.wiring.BundleWiring;

/**
 * Runs the code in {@code lib/fleet} in the name of the fleet's plugin, which has none. That code uses the runtime's
 * packages, so it must be upgraded with them, and a jar in a revision is not.
 */
final class FleetCode {
    private final BundleContext runtime;
    private final Path folder;
    private final Map<Instance, BundleActivator> started = new ConcurrentHashMap<>();
    private @Nullable FolderLoader loader;

    FleetCode(BundleContext runtime, Path lib) {
        this.runtime = runtime;
        this.folder = lib.resolve("fleet");
    }

    void start(Instance instance) throws Exception {
        if (instance.isFleet()) {
            BundleActivator activator = loader().provide(BundleActivator.class);
            started.put(instance, activator);
            activator.start(instance.bundle().getBundleContext());
        }
    }

    void stop(Instance instance) throws Exception {
        BundleActivator activator = started.remove(instance);
        if (activator != null) {
            activator.stop(instance.bundle().getBundleContext());
        }
    }

    private synchronized FolderLoader loader() {
        if (loader == null) {
            List<ClassLoader> platform = Stream.of(runtime.getBundles())
                    .filter(bundle -> String.valueOf(bundle.getSymbolicName()).matches("graft-(runtime|admin)"))
                    .map(bundle -> bundle.adapt(BundleWiring.class).getClassLoader())
                    .toList();
            loader = new FolderLoader(folder, List.of("dev.graft.", "org.osgi.", "org.slf4j."), platform);
        }
        return loader;
    }
}
