package dev.graft.runtime.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.ConsoleHandler;
import java.util.logging.FileHandler;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sets up {@code java.util.logging}, where SLF4J, the OSGi Log Service and the JDK's own loggers all end. */
public final class Log {
    private static final int FILE_BYTES = 10 << 20;
    private static final int FILES = 5;
    private static final int TAIL_BYTES = 2 << 20;

    // Below warnings these log headers and bodies, tokens included.
    private static final List<String> MUTED =
            List.of("org.eclipse.jetty", "org.apache.http", "org.apache.aries.spifly", "sun", "jdk", "java", "javax");

    /** How much is logged. */
    public enum Threshold {
        ERROR,
        WARN,
        INFO,
        DEBUG,
        TRACE
    }

    /** How an entry is written. */
    public enum Style {
        TEXT,
        JSON
    }

    private final Logger root = Logger.getLogger("");
    private final @Nullable Path folder;
    private final LineFormat format;
    private final Feed<String> entries = new Feed<>();

    // A logger's level lasts only while the logger is held.
    private final Map<String, Logger> held = new HashMap<>();

    /**
     * Logs to standard error, and in a server also to rotated files.
     *
     * @param folder for the files; null for a container that runs one command, which shows only warnings
     * @param quiet whether standard error is to show only errors
     */
    public Log(@Nullable Path folder, boolean quiet, Secrets secrets) throws IOException {
        this.folder = folder;
        this.format = new LineFormat(secrets);
        Stream.of(root.getHandlers()).forEach(root::removeHandler);
        configure(Threshold.INFO, Map.of(), Style.TEXT);
        add(new ConsoleHandler(), quiet ? Level.SEVERE : folder == null ? Level.WARNING : Level.ALL);
        if (folder != null) {
            String pattern = Files.createDirectories(folder).toString().replace("%", "%%") + "/graft-%g.log";
            add(
                    new FileHandler(pattern, FILE_BYTES, FILES, true) {
                        @Override
                        public synchronized void publish(LogRecord entry) {
                            super.publish(entry);
                            if (entries.isFollowed()) {
                                entries.publish(format.format(entry));
                            }
                        }
                    },
                    Level.ALL);
        }
    }

    private void add(Handler handler, Level level) throws IOException {
        handler.setEncoding(UTF_8.name());
        handler.setFormatter(format);
        handler.setLevel(level);
        root.addHandler(handler);
    }

    /** Tells whether a logger is one that never logs less than warnings. */
    public static boolean isMuted(String logger) {
        return MUTED.stream().anyMatch(muted -> (logger + ".").startsWith(muted + "."));
    }

    /** Sets the levels and the style. A level counts for the loggers below its own too. */
    public synchronized void configure(Threshold threshold, Map<String, Threshold> byLogger, Style style) {
        Map<String, Threshold> all = new HashMap<>(Map.of("", threshold));
        MUTED.forEach(name -> all.put(name, Threshold.WARN));
        all.putAll(byLogger);
        all.forEach(
                (name, least) -> held.computeIfAbsent(name, Logger::getLogger).setLevel(level(least)));
        for (String name : Set.copyOf(held.keySet())) {
            if (!all.containsKey(name)) {
                requireNonNull(held.remove(name)).setLevel(null);
            }
        }
        format.use(style);
    }

    private static Level level(Threshold threshold) {
        return switch (threshold) {
            case ERROR -> Level.SEVERE;
            case WARN -> Level.WARNING;
            case INFO -> Level.INFO;
            case DEBUG -> Level.FINE;
            case TRACE -> Level.FINEST;
        };
    }

    /** Returns the entries as they are written. */
    public Feed<String> entries() {
        return entries;
    }

    /** Returns the last entries in the files, each with its line end. */
    public List<String> tail(int count) throws IOException {
        List<String> all = new ArrayList<>();
        for (int age = 0; folder != null && age < 2 && all.size() < count; age++) {
            Path file = folder.resolve("graft-" + age + ".log");
            if (Files.exists(file)) {
                try (InputStream in = Files.newInputStream(file)) {
                    long skipped = in.skip(Math.max(0, Files.size(file) - TAIL_BYTES));
                    Stream<String> found = Stream.of(new String(in.readAllBytes(), UTF_8).split("(?<=\n)(?! )", -1));
                    all.addAll(
                            0,
                            found.skip(skipped > 0 ? 1 : 0)
                                    .filter(entry -> entry.endsWith("\n"))
                                    .toList());
                    if (skipped > 0) {
                        break;
                    }
                }
            }
        }
        return all.subList(Math.max(0, all.size() - count), all.size());
    }

    public void close() {
        Stream.of(root.getHandlers()).filter(FileHandler.class::isInstance).forEach(Handler::close);
    }
}
