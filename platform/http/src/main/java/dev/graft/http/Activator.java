package dev.graft.http;

import dev.graft.api.ConfigConsumer;
import dev.graft.runtime.server.Server;
import dev.graft.settings.bind.PluginCode;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Header;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;

/** Listens from before the plugins start, so that a taken port is found first and the health checks answer. */
@Header(name = Constants.BUNDLE_ACTIVATOR, value = "${@class}")
public final class Activator implements BundleActivator {
    private @Nullable Listener listener;

    @Override
    public void start(BundleContext context) throws Exception {
        Server server = Server.of(context);
        Listener started = PluginCode.call(getClass().getClassLoader(), () -> new Listener(server));
        listener = started;
        context.registerService(ConfigConsumer.class.getName(), started, null);
    }

    @Override
    public void stop(BundleContext context) throws Exception {
        if (listener != null) {
            listener.stop();
        }
    }
}
