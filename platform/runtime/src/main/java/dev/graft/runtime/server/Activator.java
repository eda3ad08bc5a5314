package dev.graft.runtime.server;

import dev.graft.runtime.Server;
import dev.graft.store.disk.Disk;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.osgi.annotation.bundle.Header;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;

/** Makes the server and offers it to the other platform bundles and to the launcher. */
@Header(name = Constants.BUNDLE_ACTIVATOR, value = "${@class}")
public final class Activator implements BundleActivator {
    @Override
    public void start(BundleContext context) throws IOException {
        String[] types = {
            Server.class.getName(), Callable.class.getName(), AutoCloseable.class.getName(), Supplier.class.getName()
        };
        context.registerService(types, new RunningServer(context, Disk.LOCAL), null);
    }

    @Override
    public void stop(BundleContext context) {}
}
