package dev.graft.http;

import dev.graft.api.CommandException;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Name;
import dev.graft.runtime.Health;
import dev.graft.runtime.Server;
import dev.graft.runtime.ServerSettings;
import dev.graft.settings.bind.PluginCode;
import java.io.IOException;
import java.net.BindException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Jetty, at the address that the settings name. It writes that address where clients look for it. */
@Name(ServerSettings.PID)
final class HttpListener implements ConfigConsumer<ServerSettings>, Health.Part {
    private static final Duration LAST_ANSWERS = Duration.ofSeconds(2);
    private static final Duration TIMEOUT_CHECK = Duration.ofMillis(250);
    private static final int THREADS_FOR_VERBS = 256;

    private final Server server;
    private final AtomicBoolean starved = new AtomicBoolean();
    private final QueuedThreadPool threads = new QueuedThreadPool(THREADS_FOR_VERBS, 4) {
        @Override
        protected void runJob(Runnable job) {
            try {
                job.run();
            } catch (OutOfMemoryError full) {
                starved.set(true);
            }
        }
    };
    private final org.eclipse.jetty.server.Server jetty = new org.eclipse.jetty.server.Server(threads);
    private @Nullable SwitchableConnector connector;
    private volatile @Nullable Certificates certificates;

    HttpListener(Server server, Console console) throws Exception {
        this.server = server;
        Metrics metrics = new Metrics(server, () -> inUse().map(Certificates::expires));
        var unused = server.health().add(this);
        CallHandler calls = new CallHandler(server, metrics);
        threads.setName("graft http");
        jetty.setHandler(new GracefulHandler(new ApiHandler(server, console, metrics, calls)));
        jetty.setErrorHandler(Responder::refuse);
        jetty.setStopTimeout(LAST_ANSWERS.toMillis());
        jetty.start();
        listen(server.settings());
        server.beforeReady(() -> listen(server.settings()));
        AtomicLong rounds = new AtomicLong();
        server.supervisor().repeat("the check of timeouts", () -> {
            Thread.sleep(TIMEOUT_CHECK.toMillis());
            if (starved.get()) {
                server.supervisor().awaitMemory();
                reopenPort();
            }
            calls.enforceTimeouts();
            if (rounds.getAndIncrement() % 8 == 0) {
                renew();
            }
            return jetty.isRunning();
        });
    }

    @Override
    public void apply(ServerSettings settings) {
        if (server.isReady()) {
            listen(settings);
        }
    }

    /** Jetty does not replace an acceptor or a selector that has died of a full heap, so the port is opened anew. */
    private synchronized void reopenPort() throws Exception {
        starved.set(false);
        try {
            SwitchableConnector old = connector;
            if (old != null) {
                connector = move(old.getHost(), old.getPort(), certificates);
                old.closeUnserved();
            }
        } catch (IOException | OutOfMemoryError e) {
            starved.set(true);
            throw e;
        }
    }

    private synchronized void renew() {
        inUse().ifPresent(Certificates::renew);
    }

    private Optional<Certificates> inUse() {
        return Optional.ofNullable(certificates);
    }

    @Override
    public List<String> problems() {
        return inUse().map(Certificates::problems).orElse(List.of());
    }

    @Override
    public List<String> warnings() {
        return inUse().map(Certificates::warnings).orElse(List.of());
    }

    private synchronized void listen(ServerSettings settings) {
        // A container that runs one command is reached only by its own process.
        boolean shared = server.home().isServer();
        String host = shared ? settings.host() : "127.0.0.1";
        int number = server.home().port().orElse(settings.port());
        Path address = server.home().state().resolve("address");
        threads.setMaxThreads(settings.maxCalls() + Places.MOST_WAITING + THREADS_FOR_VERBS);
        try {
            Certificates next = !shared || !settings.tls().isOn()
                    ? null
                    : certificates != null && certificates.source().equals(settings.tls())
                            ? certificates
                            : new Certificates(
                                    settings.tls(),
                                    server.storage(),
                                    server.home().state());
            if (connector != null && connector.isAt(host, number) && Objects.equals(next, certificates)) {
                return;
            }
            SwitchableConnector open =
                    connector != null && connector.isAt(host, number) ? connector : move(host, number, next);
            open.secure(next);
            connector = open;
            certificates = next;
            if (next != null) {
                next.publish();
            }
            server.storage().write(address, open.url() + "\n");
        } catch (CommandException e) {
            throw e;
        } catch (Exception e) {
            String cause = e.getCause() instanceof BindException bind
                    ? bind.getMessage()
                    : e.getCause() instanceof UnresolvedAddressException ? "no such host" : PluginCode.reason(e);
            throw new CommandException(
                    "cannot listen on port %s of %s (%s); choose another with --port, or in the settings of graft"
                            .formatted(number, host, cause));
        }
    }

    /** Opens the new port before it closes the old, unless they have the same number. */
    private SwitchableConnector move(String host, int number, @Nullable Certificates next) throws Exception {
        SwitchableConnector old = connector;
        if (old == null || !old.hasNumber(number)) {
            SwitchableConnector opened = open(host, number, next);
            Optional.ofNullable(old).ifPresent(this::retire);
            return opened;
        }
        int actual = old.getLocalPort();
        retire(old);
        SwitchableConnector opened;
        try {
            opened = reopen(host, actual, next);
        } catch (IOException e) {
            connector = reopen(old.getHost(), actual, certificates);
            connector.setPort(number);
            throw e;
        }
        opened.setPort(number);
        return opened;
    }

    /** A socket is free only when the thread that accepted on it has noticed that it is closed. */
    private SwitchableConnector reopen(String host, int number, @Nullable Certificates next) throws Exception {
        for (int tries = 0; tries < 20; tries++) {
            try {
                return open(host, number, next);
            } catch (IOException stillTaken) {
                Thread.sleep(10);
            }
        }
        return open(host, number, next);
    }

    private SwitchableConnector open(String host, int number, @Nullable Certificates next) throws Exception {
        SwitchableConnector opened = new SwitchableConnector(jetty, SwitchableConnector.http(), host, number);
        opened.secure(next);
        opened.open();
        jetty.addConnector(opened);
        jetty.manage(opened);
        opened.start();
        return opened;
    }

    /** Closes the old port at once, and its connector once the calls that came in on it have ended. */
    private void retire(SwitchableConnector old) {
        old.close();
        server.supervisor().spawn("old port", () -> {
            while (!old.getConnectedEndPoints().isEmpty()) {
                LockSupport.parkNanos(1_000_000_000);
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
