package dev.graft.log;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.ConsoleHandler;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.stream.Stream;

/** Passes on what is logged through {@code java.util.logging}, where the JDK's own loggers end too. */
final class JulBridge extends Handler {
    private static final Map<Log.Threshold, Level> LEVELS = Map.of(
            Log.Threshold.ERROR, Level.SEVERE,
            Log.Threshold.WARN, Level.WARNING,
            Log.Threshold.INFO, Level.INFO,
            Log.Threshold.DEBUG, Level.FINE,
            Log.Threshold.TRACE, Level.FINEST);

    private final Log log;
    // A logger's level lasts only while the logger is held.
    private final Map<String, Logger> held = new HashMap<>();

    JulBridge(Log log) {
        this.log = log;
    }

    void configure(Map<String, Log.Threshold> levels) {
        levels.forEach(
                (name, least) -> held.computeIfAbsent(name, Logger::getLogger).setLevel(LEVELS.get(least)));
        for (String name : Set.copyOf(held.keySet())) {
            if (!levels.containsKey(name)) {
                requireNonNull(held.remove(name)).setLevel(null);
            }
        }
        attach();
    }

    /** Takes the place of the JDK's own handler, and leaves those of plugins alone. */
    synchronized void attach() {
        Logger root = Logger.getLogger("");
        List<Handler> handlers = List.of(root.getHandlers());
        handlers.stream()
                .filter(handler -> handler.getClass() == ConsoleHandler.class)
                .forEach(root::removeHandler);
        if (!handlers.contains(this)) {
            root.addHandler(this);
        }
    }

    @Override
    public void publish(LogRecord entry) {
        // A plugin's own bridge brings the entry here too.
        if (Stream.of(Logger.getLogger("").getHandlers())
                .noneMatch(handler -> handler.getClass().getName().equals("org.slf4j.bridge.SLF4JBridgeHandler"))) {
            log.write(
                    Stream.of(Log.Threshold.values())
                            .filter(least -> requireNonNull(LEVELS.get(least)).intValue()
                                    <= entry.getLevel().intValue())
                            .findFirst()
                            .orElse(Log.Threshold.TRACE),
                    String.valueOf(entry.getLoggerName()),
                    String.valueOf(new SimpleFormatter().formatMessage(entry)),
                    entry.getThrown());
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
