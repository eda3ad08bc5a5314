package dev.graft.http;

import dev.graft.api.CommandException;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Name;
import dev.graft.runtime.pipeline.ServerSettings;
import dev.graft.runtime.revision.Durable;
import dev.graft.runtime.server.Server;
import dev.graft.runtime.staging.Task;
import dev.graft.settings.bind.PluginCode;
import java.net.BindException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Jetty, on the port that the settings name. It writes its address where clients look for it. */
@Name(ServerSettings.PID)
final class Listener implements ConfigConsumer<ServerSettings> {
    private static final String HOST = "127.0.0.1";
    private static final Duration LAST_ANSWERS = Duration.ofSeconds(2);

    private final Server server;
    private final org.eclipse.jetty.server.Server jetty;
    private @Nullable ServerConnector connector;

    Listener(Server server) throws Exception {
        this.server = server;
        QueuedThreadPool threads = new QueuedThreadPool(512, 4);
        threads.setName("graft http");
        jetty = new org.eclipse.jetty.server.Server(threads);
        jetty.setHandler(
                new GracefulHandler(new Api(server, Token.open(server.home().state()))));
        jetty.setErrorHandler(Answers::refuse);
        jetty.setStopTimeout(LAST_ANSWERS.toMillis());
        jetty.start();
        listen(server.settings());
        server.beforeReady(() -> listen(server.settings()));
    }

    @Override
    public void apply(ServerSettings settings) {
        if (server.isReady()) {
            listen(settings);
        }
    }

    private synchronized void listen(ServerSettings settings) {
        int port = server.home().port().orElse(settings.port());
        ServerConnector old = connector;
        if (old != null && (old.getPort() == port || old.getLocalPort() == port)) {
            return;
        }
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        ServerConnector next = new ServerConnector(jetty, 1, 1, new HttpConnectionFactory(http));
        next.setHost(HOST);
        next.setPort(port);
        next.setShutdownIdleTimeout(100);
        try {
            next.open();
            Durable.write(
                    server.home().state().resolve("address"), "http://" + HOST + ":" + next.getLocalPort() + "\n");
            jetty.addConnector(next);
            jetty.manage(next);
            next.start();
        } catch (Exception e) {
            next.close();
            String cause = e.getCause() instanceof BindException bind ? bind.getMessage() : PluginCode.reason(e);
            throw new CommandException(
                    "cannot listen on port %d (%s); choose another with --port, or in the settings of graft"
                            .formatted(port, cause));
        }
        connector = next;
        if (old != null) {
            retire(old);
        }
    }

    /** Closes the old port at once, and its connector once the calls that came in on it have ended. */
    private void retire(ServerConnector old) {
        old.close();
        Task.start("old port", null, () -> {
            while (!old.getConnectedEndPoints().isEmpty()) {
                Thread.sleep(1000);
            }
            jetty.removeConnector(old);
        });
    }

    void stop() throws Exception {
        try {
            jetty.stop();
        } catch (TimeoutException e) {
            LoggerFactory.getLogger("graft").debug("some clients did not take their answers before the stop");
        }
    }
}
