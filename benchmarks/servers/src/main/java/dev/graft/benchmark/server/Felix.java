package dev.graft.benchmark.server;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Felix with Config Admin and File Install, and nothing else. */
public final class Felix extends Server {
    public static final Duration DEFAULT_POLL = Duration.ofSeconds(2);

    private final Duration poll;

    public Felix(Path home, Duration poll) throws IOException {
        super(home, "load", "load");
        this.poll = poll;
    }

    @Override
    List<String> command() {
        return List.of(
                Program.jdk("java"),
                "-Dfelix.fileinstall.poll=" + poll.toMillis(),
                // Else every start would include one idle period.
                "-Dfelix.fileinstall.noInitialDelay=true",
                "-cp",
                Build.classPath("org.apache.felix.framework"),
                Jar.GUESTS + "FelixHost",
                Build.jar("org.apache.felix.configadmin").toUri().toString(),
                Build.jar("org.apache.felix.fileinstall").toUri().toString());
    }

    @Override
    public Duration period() {
        return poll;
    }
}
