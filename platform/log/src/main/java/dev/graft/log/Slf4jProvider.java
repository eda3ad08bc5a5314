package dev.graft.log;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.Logger;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMDCAdapter;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/** Makes the {@link Log} the back end of SLF4J. */
public final class Slf4jProvider implements SLF4JServiceProvider {
    private final Map<String, Logger> loggers = new ConcurrentHashMap<>();
    private final IMarkerFactory markers = new BasicMarkerFactory();
    private final MDCAdapter contexts = new BasicMDCAdapter();

    /** SLF4J's service loader calls it. */
    public Slf4jProvider() {}

    @Override
    public ILoggerFactory getLoggerFactory() {
        return name -> loggers.computeIfAbsent(name, NamedLogger::new);
    }

    @Override
    public IMarkerFactory getMarkerFactory() {
        return markers;
    }

    @Override
    public MDCAdapter getMDCAdapter() {
        return contexts;
    }

    @Override
    public String getRequestedApiVersion() {
        return "2.0.99";
    }

    @Override
    public void initialize() {}

    private static final class NamedLogger extends LegacyAbstractLogger {
        private transient volatile Known known = new Known(Map.of(), Log.Threshold.INFO);

        /** The logger's threshold, for as long as these are the levels. */
        private record Known(Map<String, Log.Threshold> levels, Log.Threshold threshold) {}

        NamedLogger(String name) {
            this.name = name;
        }

        @SuppressWarnings("ReferenceEquality") // Jetty asks many times in each request.
        private boolean logs(Log.Threshold level) {
            Map<String, Log.Threshold> levels = Log.get().levels();
            Known last = known;
            if (last.levels() != levels) {
                last = new Known(levels, requireNonNull(Log.nearest(levels, name)));
                known = last;
            }
            return level.compareTo(last.threshold()) <= 0;
        }

        @Override
        public boolean isTraceEnabled() {
            return logs(Log.Threshold.TRACE);
        }

        @Override
        public boolean isDebugEnabled() {
            return logs(Log.Threshold.DEBUG);
        }

        @Override
        public boolean isInfoEnabled() {
            return logs(Log.Threshold.INFO);
        }

        @Override
        public boolean isWarnEnabled() {
            return logs(Log.Threshold.WARN);
        }

        @Override
        public boolean isErrorEnabled() {
            return logs(Log.Threshold.ERROR);
        }

        @Override
        protected @Nullable String getFullyQualifiedCallerName() {
            return null;
        }

        @Override
        protected void handleNormalizedLoggingCall(
                Level level,
                @Nullable Marker marker,
                String pattern,
                Object @Nullable [] arguments,
                @Nullable Throwable thrown) {
            String message = String.valueOf(MessageFormatter.basicArrayFormat(pattern, arguments));
            Log.get().write(Log.Threshold.valueOf(level.name()), name, message, thrown);
        }
    }
}
