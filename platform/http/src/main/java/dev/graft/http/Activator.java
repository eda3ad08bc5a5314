package dev.graft.http;

import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Name;
import dev.graft.runtime.pipeline.ServerSettings;
import dev.graft.runtime.server.Server;
import dev.graft.runtime.staging.Task;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.osgi.annotation.bundle.Header;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;

/** Starts Jetty beside the plugins. The server is ready only when both are. */
@Header(name = Constants.BUNDLE_ACTIVATOR, value = "${@class}")
public final class Activator implements BundleActivator {
    private final CompletableFuture<Listener> listener = new CompletableFuture<>();

    @Name(ServerSettings.PID)
    private record Address(Server server, CompletableFuture<Listener> listener)
            implements ConfigConsumer<ServerSettings> {
        @Override
        public void apply(ServerSettings settings) {
            if (server.isReady()) {
                listener.join().listen(settings);
            }
        }
    }

    @Override
    public void start(BundleContext context) throws Exception {
        Server server = Server.of(context);
        Bundle pages = Stream.of(context.getBundles())
                .filter(bundle -> "graft-console".equals(bundle.getSymbolicName()))
                .findFirst()
                .orElseThrow();
        Console console = new Console(server.tokens(), pages);
        context.registerService(Command.class.getName(), console, null);
        context.registerService(ConfigConsumer.class.getName(), new Address(server, listener), null);
        Task task = Task.start(
                "jetty", getClass().getClassLoader(), () -> listener.complete(new Listener(server, console)));
        server.beforeReady(() -> {
            String failure = task.await(Duration.ofMinutes(1));
            if (!failure.isEmpty()) {
                throw new CommandException(failure);
            }
            listener.join().listen(server.settings());
        });
    }

    @Override
    public void stop(BundleContext context) throws Exception {
        if (listener.isDone()) {
            listener.join().stop();
        }
    }
}
