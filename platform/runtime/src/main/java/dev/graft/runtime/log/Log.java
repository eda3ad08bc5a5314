package dev.graft.runtime.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.ConsoleHandler;
import java.util.logging.FileHandler;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sets up {@code java.util.logging}, where SLF4J, the OSGi Log Service and the JDK's own loggers all end. */
public final class Log {
    private static final int FILE_BYTES = 10 << 20;
    private static final int FILES = 5;

    /** How much is logged. */
    public enum Threshold {
        ERROR,
        WARN,
        INFO,
        DEBUG,
        TRACE
    }

    private final Logger root = Logger.getLogger("");
    // Below warnings these log headers and bodies, tokens included. A logger's level lasts only while it is held.
    private final List<Logger> muted = Stream.of(
                    "org.eclipse.jetty", "org.apache.http", "org.apache.aries.spifly", "sun", "jdk", "java", "javax")
            .map(Logger::getLogger)
            .toList();

    /**
     * Logs to standard error, and in a server also to rotated files.
     *
     * @param folder for the files; null for a container that runs one command, which shows only warnings
     * @param quiet whether standard error is to show only errors
     */
    public Log(@Nullable Path folder, boolean quiet, Secrets secrets) throws IOException {
        Stream.of(root.getHandlers()).forEach(root::removeHandler);
        muted.forEach(logger -> logger.setLevel(Level.WARNING));
        add(new ConsoleHandler(), quiet ? Level.SEVERE : folder == null ? Level.WARNING : Level.ALL, secrets);
        if (folder != null) {
            String pattern = Files.createDirectories(folder).toString().replace("%", "%%") + "/graft-%g.log";
            add(new FileHandler(pattern, FILE_BYTES, FILES, true), Level.ALL, secrets);
        }
    }

    private void add(Handler handler, Level level, Secrets secrets) throws IOException {
        handler.setEncoding(UTF_8.name());
        handler.setFormatter(new LineFormat(secrets));
        handler.setLevel(level);
        root.addHandler(handler);
    }

    public void threshold(Threshold threshold) {
        root.setLevel(
                switch (threshold) {
                    case ERROR -> Level.SEVERE;
                    case WARN -> Level.WARNING;
                    case INFO -> Level.INFO;
                    case DEBUG -> Level.FINE;
                    case TRACE -> Level.FINEST;
                });
    }

    public void close() {
        Stream.of(root.getHandlers()).filter(FileHandler.class::isInstance).forEach(Handler::close);
    }
}
