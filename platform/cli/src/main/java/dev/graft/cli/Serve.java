package dev.graft.cli;

import static java.util.stream.Collectors.joining;

import dev.graft.launcher.DataFolder;
import dev.graft.launcher.Folders;
import dev.graft.launcher.LaunchException;
import dev.graft.launcher.Platform;
import dev.graft.settings.tree.Keys;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs the platform in this process. */
final class Serve {
    private Serve() {}

    /** Serves until the process is told to end. */
    static void run(Arguments arguments, Folders folders, Terminal terminal)
            throws Exit, IOException, LaunchException, InterruptedException {
        Map<String, String> options = new HashMap<>(Map.of("graft.profiles", arguments.profiles()));
        Optional<String> port = arguments.value("--port");
        if (port.isPresent() && !(port.get().matches("\\d{1,5}") && Integer.parseInt(port.get()) <= 65535)) {
            throw new Exit(Exit.USAGE, "--port must be a whole number from 0 to 65535, not \"" + port.get() + "\"");
        }
        port.ifPresent(number -> options.put("graft.port", number));
        boolean strict = arguments.flag("--strict");
        if (!arguments.rest().isEmpty()) {
            String word = arguments.rest().get(0);
            throw new Exit(
                    Exit.USAGE,
                    "graft serve does not take \"" + word + "\""
                            + Keys.hint(word, List.of("--port", "--profile", "--strict")));
        }
        Platform platform = Platform.server(folders, options);
        AtomicInteger status = new AtomicInteger();
        // A signal would make the status 128 and more, though this stop is a clean one.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            platform.stop();
            Runtime.getRuntime().halt(status.get());
        }));
        try {
            List<?> faults = platform.start();
            if (strict && !faults.isEmpty()) {
                throw new Exit(
                        Exit.FAILED,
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
        } catch (Exit | LaunchException | IOException | RuntimeException e) {
            status.set(Exit.FAILED);
            throw e;
        }
        platform.await();
    }

    /** Runs one errand in a container of its own, by the same route as on a server. */
    static void once(Errand errand, Folders folders, Terminal terminal)
            throws Exit, IOException, LaunchException, InterruptedException {
        Map<String, String> options = new HashMap<>(Map.of("graft.port", "0"));
        if (!errand.isCommand()) {
            options.put("graft.quiet", "true");
        }
        // Standard output is for the command's own output, whatever a plugin prints.
        System.setOut(System.err);
        Platform platform = Platform.container(folders, options);
        Runtime.getRuntime().addShutdownHook(new Thread(platform::stop));
        platform.start();
        DataFolder state = platform.state();
        new Connection(state.address().orElseThrow(), state.token(), state).send(errand, terminal);
    }
}
