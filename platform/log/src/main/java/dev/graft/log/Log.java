package dev.graft.log;

import static java.util.Objects.requireNonNull;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Where SLF4J, {@code java.util.logging} and what plugins print all end. It keeps its levels and outputs to itself, so
 * no plugin can reconfigure it, and whoever logs never waits for an output.
 */
public final class Log {
    // Below warnings these log headers and bodies, tokens included.
    private static final List<String> MUTED =
            List.of("org.eclipse.jetty", "org.apache.http", "org.apache.aries.spifly", "sun", "jdk", "java", "javax");
    private static final Duration PATIENCE = Duration.ofSeconds(1);
    private static final Log PROCESS = new Log();

    private final LineFormat format = new LineFormat();
    private final QueuedOutput console =
            new QueuedOutput("standard error", new FileOutputStream(FileDescriptor.err), format);
    private final Map<String, Consumer<Throwable>> diverted = new ConcurrentHashMap<>();
    private final JulBridge jul = new JulBridge(this);
    private final PrintedLines printed = new PrintedLines(this);
    private final PrintStream out = printed.stream(Threshold.INFO);
    private final PrintStream err = printed.stream(Threshold.WARN);
    private volatile Map<String, Threshold> levels = Map.of("", Threshold.INFO);
    private volatile Threshold onConsole = Threshold.TRACE;
    private volatile List<QueuedOutput> outputs = List.of(console);
    private volatile @Nullable LogFiles files;
    private final Feed<String> entries = new Feed<>();
    private volatile boolean ending;
    private final Set<Consumer<Failure>> watchers = new CopyOnWriteArraySet<>();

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

    /** An error that came with an exception. */
    public record Failure(String logger, String message, Throwable thrown) {}

    private Log() {}

    public static Log get() {
        return PROCESS;
    }

    /**
     * Begins the log of a server or a container, in place of any earlier one's.
     *
     * @param folder for rotated files; null for none
     * @param least the least that standard error shows
     * @param scrub takes secrets out of a text
     *
     */
    public synchronized void open(@Nullable Path folder, Threshold least, UnaryOperator<String> scrub) {
        outputs.stream().skip(1).forEach(QueuedOutput::close);
        LogFiles opened = folder == null ? null : new LogFiles(folder);
        files = opened;
        outputs = opened == null
                ? List.of(console)
                : List.of(console, new QueuedOutput(String.valueOf(folder), opened, format));
        onConsole = least;

        format.scrubWith(scrub);
        configure(Threshold.INFO, Map.of(), Style.TEXT);
    }

    /** From now on, logs what is printed to {@code System.out} and {@code System.err}, under its plugin's name. */
    public void captureStandardStreams() {
        System.setOut(out);
        System.setErr(err);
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
        levels = all;
        format.use(style);
        jul.configure(all);
    }

    /** Drops all entries of a logger and those below it, and passes on the exceptions of its warnings and errors. */
    public void divert(String logger, Consumer<Throwable> taker) {
        diverted.put(logger, taker);
    }

    /** Returns those who hear of each failure, on the thread that logs it. Any thread may add and remove one. */
    public Set<Consumer<Failure>> watchers() {
        return watchers;
    }

    /** Returns the levels by logger, as a value that is replaced whenever they change. */
    Map<String, Threshold> levels() {
        return levels;
    }

    /** Returns what is set for a logger, or else for the nearest one above it. */
    static <T> @Nullable T nearest(Map<String, T> byLogger, String logger) {
        T found = byLogger.get(logger);
        return found != null || logger.isEmpty()
                ? found
                : nearest(byLogger, logger.substring(0, Math.max(0, logger.lastIndexOf('.'))));
    }

    void write(Threshold level, String logger, String message, @Nullable Throwable thrown) {
        if (level == Threshold.ERROR && thrown != null) {
            watchers.forEach(watcher -> watcher.accept(new Failure(logger, message, thrown)));
        }
        Consumer<Throwable> taker = nearest(diverted, logger);
        if (taker != null) {
            if (thrown != null && level.compareTo(Threshold.WARN) <= 0) {
                taker.accept(thrown);
            }
        } else if (level.compareTo(requireNonNull(nearest(levels, logger))) <= 0) {
            String entry = format.format(level, logger, message, thrown);
            for (QueuedOutput output : outputs) {
                if (!output.equals(console) || level.compareTo(onConsole) <= 0) {
                    output.add(entry);
                }
            }
            entries.publish(entry);
            if (ending) {
                flush();
            }
        }
    }

    /** Logs lines that plugins have begun and left, and rejoins {@code java.util.logging} if a plugin has parted it. */
    public void tend() {
        printed.finishIdleLines();
        jul.attach();
    }

    /** Waits a moment for all that has been logged to be written. */
    public void flush() {
        outputs.forEach(output -> output.await(PATIENCE));
    }

    /** From now on, writes each entry before its logger goes on, since the process may end at any instant. */
    public void prepareForExit() {
        printed.finishLines();
        ending = true;
        flush();
    }

    /** Returns the entries as they are made. */
    public Feed<String> entries() {
        return entries;
    }

    /** Returns the last entries in the files, each with its line end. */
    public List<String> tail(int count) throws IOException {
        printed.finishLines();
        outputs.stream().skip(1).forEach(output -> output.await(PATIENCE));
        LogFiles current = files;
        return current == null ? List.of() : current.tail(count);
    }

    /** Counts the entries that an output has missed, once for each output. */
    public long dropped() {
        return outputs.stream().mapToLong(QueuedOutput::dropped).sum();
    }

    /** Describes the outputs that are losing entries now. */
    public List<String> problems() {
        return outputs.stream().flatMap(output -> output.problem().stream()).toList();
    }
}
