package dev.graft.runtime.felix;

import static java.util.Objects.requireNonNullElse;

import dev.graft.log.Log;
import dev.graft.settings.bind.PluginCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.service.log.LogEntry;
import org.osgi.service.log.LogLevel;
import org.osgi.service.log.LogReaderService;
import org.osgi.service.log.admin.LoggerAdmin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Passes the OSGi Log Service on to the log, and catches what Declarative Services reports only there. */
public final class OsgiLog {

    private static final String FLUSH = "graft.flush";
    private static final Pattern COMPONENT_FAILURE =
            Pattern.compile("bundle [^ ]+ \\((\\d+)\\)(?:\\[(.*?)(?:\\((\\d+)\\))?])? *:? *(.*)", Pattern.DOTALL);

    private final LoggerAdmin admin;
    private final org.osgi.service.log.Logger flusher;
    private final Semaphore flushed = new Semaphore(0);
    private final Map<Long, List<Failure>> failures = new ConcurrentHashMap<>();
    private volatile BiConsumer<Long, Failure> unwatched = (bundle, failure) -> {};

    /**
     * An error that Declarative Services has logged.
     *
     * @param implementation the component's class; empty if it is about a whole bundle
     * @param id the component's; negative if it has none yet
     */
    public record Failure(String implementation, long id, String cause) {}

    public OsgiLog(LogReaderService reader, LoggerAdmin admin, org.osgi.service.log.LoggerFactory loggers) {
        this.admin = admin;
        this.flusher = loggers.getLogger(FLUSH);
        // Below warnings, Config Admin logs the values that it stores.
        for (String name : List.of("org.apache.felix.configadmin", DeclarativeServices.SYMBOLIC_NAME)) {
            admin.getLoggerContext(name).setLogLevels(Map.of(Logger.ROOT_LOGGER_NAME, LogLevel.WARN));
        }
        reader.addLogListener(this::logged);
    }

    public void threshold(Log.Threshold threshold) {
        admin.getLoggerContext(null).setLogLevels(Map.of(Logger.ROOT_LOGGER_NAME, LogLevel.valueOf(threshold.name())));
    }

    /** Tells of the failures in bundles that are not watched, with the bundle's id. They are logged too. */
    public void listen(BiConsumer<Long, Failure> listener) {
        unwatched = listener;
    }

    /** Begins to take a bundle's component failures instead of logging them. */
    public void watch(Bundle bundle) {
        failures.putIfAbsent(bundle.getBundleId(), new CopyOnWriteArrayList<>());
    }

    public void unwatch(Bundle bundle) {
        failures.remove(bundle.getBundleId());
    }

    /** Ends {@link #watch}, and returns the failures. */
    public List<Failure> failures(Bundle bundle) {
        flush();
        return requireNonNullElse(failures.remove(bundle.getBundleId()), List.of());
    }

    /** Returns once all that has been logged has been looked at. */
    public synchronized void flush() {
        // The log delivers on a thread of its own, in order, so a marker shows when all before it has arrived.
        flushed.drainPermits();
        flusher.audit("");
        try {
            if (!flushed.tryAcquire(5, TimeUnit.SECONDS)) {
                LoggerFactory.getLogger("graft").warn("a listener holds up the OSGi Log Service");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void logged(LogEntry entry) {
        String name = entry.getLoggerName();
        String message = String.valueOf(entry.getMessage());
        LogLevel level = entry.getLogLevel();
        boolean alarming = level == LogLevel.ERROR || level == LogLevel.WARN;
        Matcher component = COMPONENT_FAILURE.matcher(message);
        if (name.equals(FLUSH)) {
            flushed.release();
        } else if (component.matches() && failures.containsKey(Long.valueOf(component.group(1)))) {
            if (level == LogLevel.ERROR) {
                failures.getOrDefault(Long.valueOf(component.group(1)), new ArrayList<>())
                        .add(failure(component, entry.getException()));
            }
        } else if (alarming ? !isEcho(entry) : !name.startsWith("Events.") && !component.matches()) {
            LoggerFactory.getLogger(name)
                    .atLevel(level == LogLevel.AUDIT ? Level.INFO : Level.valueOf(level.name()))
                    .setCause(entry.getException())
                    .log(message);
            if (level == LogLevel.ERROR && component.matches()) {
                unwatched.accept(Long.valueOf(component.group(1)), failure(component, entry.getException()));
            }
        }
    }

    private static Failure failure(Matcher message, @Nullable Throwable thrown) {
        return new Failure(
                requireNonNullElse(message.group(2), ""),
                Long.parseLong(requireNonNullElse(message.group(3), "-1")),
                message.group(4).strip()
                        + (thrown == null
                                ? ""
                                : ": "
                                        + PluginCode.reason(thrown)
                                                .replaceFirst("^LogException: (java\\.lang\\.)?", "")));
    }

    /** Tells whether the framework only says again that a watched component could not be made. */
    private boolean isEcho(LogEntry entry) {
        return entry.getLoggerName().startsWith("Events.")
                && !failures.isEmpty()
                && String.valueOf(entry.getException()).contains("Service factory returned null");
    }
}
