package dev.graft.runtime.log;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.regex.Pattern;

/** Formats a log entry. Only its first line begins in the first column, so no text in it can forge another entry. */
final class LineFormat extends Formatter {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final Pattern LINE_BREAK = Pattern.compile("\\R");
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\n\\t]]");

    private final Secrets secrets;

    LineFormat(Secrets secrets) {
        this.secrets = secrets;
    }

    @Override
    public String format(LogRecord entry) {
        StringWriter text =
                new StringWriter().append(entry.getLoggerName()).append(": ").append(formatMessage(entry));
        Throwable thrown = entry.getThrown();
        if (thrown != null) {
            thrown.printStackTrace(new PrintWriter(text.append('\n')));
        }
        String indented = LINE_BREAK
                .matcher(secrets.scrub(text.toString()).stripTrailing())
                .replaceAll("\n  ");
        return TIME.format(entry.getInstant()) + " " + name(entry.getLevel()) + " "
                + CONTROL.matcher(indented).replaceAll("?") + "\n";
    }

    private static String name(Level level) {
        int rank = level.intValue();
        if (rank >= Level.WARNING.intValue()) {
            return rank >= Level.SEVERE.intValue() ? "ERROR" : "WARN ";
        }
        return rank >= Level.INFO.intValue() ? "INFO " : rank >= Level.FINE.intValue() ? "DEBUG" : "TRACE";
    }
}
