package dev.graft.runtime.server;

import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.settings.shape.Service;
import dev.graft.store.revision.Plugin;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;

/** A Felix without the runtime, for tests that need a plugin's instance but no pipeline. */
public final class BareFelix {
    private final Framework framework;
    private int installed;

    public BareFelix(Path storage) throws BundleException {
        framework = ServiceLoader.load(FrameworkFactory.class)
                .findFirst()
                .orElseThrow()
                .newFramework(Map.of(
                        Constants.FRAMEWORK_STORAGE,
                        storage.toString(),
                        Constants.FRAMEWORK_BSNVERSION,
                        Constants.FRAMEWORK_BSNVERSION_MULTIPLE,
                        Constants.FRAMEWORK_BOOTDELEGATION,
                        "dev.graft.*",
                        Constants.FRAMEWORK_BUNDLE_PARENT,
                        Constants.FRAMEWORK_BUNDLE_PARENT_APP));
        framework.start();
    }

    /** Returns a staged instance that offers the commands, strategies and consumers. */
    public PluginInstance instance(String name, int version, Object... services) {
        Bundle bundle;
        try {
            bundle = framework
                    .getBundleContext()
                    .installBundle(
                            "test:" + ++installed, new ByteArrayInputStream(InProcess.jar(name, version, Map.of())));
            bundle.start();
        } catch (BundleException | IOException e) {
            throw new IllegalStateException(e);
        }
        PluginInstance instance =
                new PluginInstance(new Plugin(name, bundle.getVersion(), name + version, false), bundle, none -> null);
        List<OfferedService> offers = new ArrayList<>();
        for (Object service : services) {
            ServiceReference<?> reference = bundle.getBundleContext()
                    .registerService(Object.class, service, null)
                    .getReference();
            for (Service.Kind kind : Service.Kind.values()) {
                if (kind.api().isInstance(service)) {
                    offers.add(new OfferedService(kind, instance, reference, service));
                }
            }
        }
        instance.services(new RegisteredServices(offers, Set.of(), List.of(), Map.of(), Map.of()));
        instance.dirty(false);
        return instance;
    }

    public void stop() throws BundleException, InterruptedException {
        framework.stop();
        framework.waitForStop(10_000);
    }
}
