package dev.graft.cli.project;

import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.output.Terminal;
import dev.graft.launcher.LaunchException;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Installs local jars again each time that a build has changed them, until the process is ended. */
public final class RebuildWatcher {
    private static final Duration POLL = Duration.ofMillis(150);

    private RebuildWatcher() {}

    public interface Install {
        void run() throws ExitException, IOException, LaunchException, InterruptedException;
    }

    public static void follow(List<String> words, Terminal terminal, Install install)
            throws ExitException, IOException, LaunchException, InterruptedException {
        List<File> jars = words.stream().map(File::new).filter(File::isFile).toList();
        if (jars.isEmpty()) {
            throw new ExitException(ExitException.USAGE, "--watch needs a jar that exists");
        }
        List<Long> installed = List.of();
        List<Long> seen = stamps(jars);
        while (true) {
            // A build deletes the jar and then writes it for a while, so it counts once it has stood still.
            List<Long> now = stamps(jars);
            if (now.equals(seen) && !now.equals(installed) && !now.contains(0L)) {
                installed = now;
                attempt(install, terminal);
            }
            seen = now;
            Thread.sleep(POLL.toMillis());
        }
    }

    private static void attempt(Install install, Terminal terminal)
            throws ExitException, IOException, LaunchException, InterruptedException {
        try {
            install.run();
        } catch (ExitException e) {
            if (e.status == ExitException.NO_SERVER) {
                throw e;
            }
            terminal.fail(e.status, String.valueOf(e.getMessage()));
        }
    }

    private static List<Long> stamps(List<File> jars) {
        return jars.stream()
                .flatMap(jar -> Stream.of(jar.length(), jar.lastModified()))
                .toList();
    }
}
