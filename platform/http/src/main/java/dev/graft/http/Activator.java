package dev.graft.http;

import dev.graft.api.Command;
import dev.graft.api.ConfigConsumer;
import dev.graft.runtime.Server;
import dev.graft.settings.bind.PluginCode;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Header;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;

/** Listens from before the plugins start, so that a taken port is found first and the health checks answer. */
@Header(name = Constants.BUNDLE_ACTIVATOR, value = "${@class}")
public final class Activator implements BundleActivator {
    private @Nullable HttpListener listener;

    @Override
    public void start(BundleContext context) throws Exception {
        Server server = Server.of(context);
        Bundle pages = Stream.of(context.getBundles())
                .filter(bundle -> "graft-console".equals(bundle.getSymbolicName()))
                .findFirst()
                .orElseThrow();
        Console console = new Console(server.tokens(), pages);
        context.registerService(Command.class.getName(), console, null);
        HttpListener started = PluginCode.call(getClass().getClassLoader(), () -> new HttpListener(server, console));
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
