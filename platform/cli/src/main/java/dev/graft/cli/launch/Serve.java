package dev.graft.cli.launch;

import static java.util.stream.Collectors.joining;

import dev.graft.cli.arguments.Arguments;
import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.client.Connection;
import dev.graft.cli.client.ServerRequest;
import dev.graft.cli.output.Terminal;
import dev.graft.launcher.DataFolder;
import dev.graft.launcher.Folders;
import dev.graft.launcher.LaunchException;
import dev.graft.launcher.Platform;
import dev.graft.settings.tree.Keys;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;

/** Runs the platform in this process. */
public final class Serve {
    private Serve() {}

    /** Serves until the process is told to end. */
    public static void run(Arguments arguments, Folders folders, Terminal terminal)
            throws ExitException, IOException, LaunchException, InterruptedException {
        Map<String, String> options = new HashMap<>(Map.of("graft.profiles", arguments.profiles()));
        Optional<String> port = arguments.value("--port");
        if (port.isPresent() && !(port.get().matches("\\d{1,5}") && Integer.parseInt(port.get()) <= 65535)) {
            throw new ExitException(
                    ExitException.USAGE, "--port must be a whole number from 0 to 65535, not \"" + port.get() + "\"");
        }
        port.ifPresent(number -> options.put("graft.port", number));
        boolean strict = arguments.flag("--strict");
        options.put("graft.mode", arguments.flag("--safe") ? "SAFE" : "SERVE");
        options.put("graft.process", "true");
        if (!arguments.rest().isEmpty()) {
            String word = arguments.rest().get(0);
            throw new ExitException(
                    ExitException.USAGE,
                    "graft serve does not take \"" + word + "\""
                            + Keys.hint(word, List.of("--port", "--profile", "--strict", "--safe")));
        }
        Platform platform = Platform.server(folders, options);
        AtomicBoolean signalled = new AtomicBoolean();
        Signals.on(List.of("HUP"), platform::reload);
        Signals.on(List.of("TERM", "INT"), () -> {
            signalled.set(true);
            end(platform, 0);
            System.exit(0);
        });
        try {
            List<?> faults = platform.start();
            if (strict && !faults.isEmpty()) {
                throw new ExitException(
                        ExitException.FAILED,
                        "--strict, and the server would be degraded\n"
                                + faults.stream()
                                        .map(Object::toString)
                                        .collect(joining("\n"))
                                        .indent(2)
                                        .stripTrailing());
            }
            String url = platform.state().address().orElseThrow();
            terminal.line(
                    "Graft is ready at " + url + (faults.isEmpty() ? "" : " but degraded; see graft status"),
                    Map.of("state", "ready", "url", url, "degraded", !faults.isEmpty()));
            platform.awaitStopRequest();
        } catch (ExitException | LaunchException | IOException | RuntimeException | Error e) {
            // A start that a signal has cut short is no failure.
            if (!signalled.get()) {
                end(platform, ExitException.FAILED);
                throw e;
            }
        }
        end(platform, 0);
    }

    /** Stops the server, and sees to it that no shutdown hook keeps the process from ending. */
    private static void end(Platform platform, int status) {
        platform.stop();
        Duration timeout = platform.hookTimeout();
        Thread limit = new Thread(() -> {
            try {
                Thread.sleep(timeout.toMillis());
                LoggerFactory.getLogger("graft").warn("a shutdown hook has not ended within the start-timeout");
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } finally {
                Runtime.getRuntime().halt(status);
            }
        });
        limit.setDaemon(true);
        limit.start();
    }

    /** Runs one request in a container of its own, by the same route as on a server. */
    static void once(ServerRequest request, Folders folders, OneShotMode container, Terminal terminal)
            throws ExitException, IOException, LaunchException, InterruptedException {
        Map<String, String> options = new HashMap<>(Map.of("graft.port", "0", "graft.mode", container.mode));
        request.needs().ifPresent(command -> options.put("graft.command", command));
        if (!request.isCommand()) {
            options.put("graft.quiet", "true");
        }
        // Standard output is for the command's own output, whatever a plugin prints.
        System.setOut(System.err);
        Platform platform = Platform.container(folders, container.access, options);
        Thread hook = new Thread(platform::stop);
        Runtime.getRuntime().addShutdownHook(hook);
        try {
            platform.start();
            DataFolder state = platform.state();
            new Connection(state.address().orElseThrow(), state.token(), state).send(request, terminal);
        } finally {
            // The shell goes on to other lines, and the hook would keep this container's classes.
            var unused = Thread.interrupted();
            platform.stop();
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException processIsEnding) {
                // The hook has run, or finds nothing left to do.
            }
        }
    }
}
