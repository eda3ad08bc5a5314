package dev.graft.runtime.log;

import dev.graft.settings.json.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.regex.Pattern;

/** Formats a log entry. Only its first line begins in the first column, so no text in it can forge another entry. */
final class LineFormat extends java.util.logging.Formatter {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final Pattern LINE_BREAK = Pattern.compile("\\R");
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\n\\t]]");

    private final Secrets secrets;
    private volatile Log.Style style = Log.Style.TEXT;

    private record Line(String time, String level, String logger, String message) {}

    LineFormat(Secrets secrets) {
        this.secrets = secrets;
    }

    void use(Log.Style next) {
        style = next;
    }

    @Override
    public String format(LogRecord entry) {
        StringWriter text = new StringWriter().append(formatMessage(entry));
        Throwable thrown = entry.getThrown();
        if (thrown != null) {
            thrown.printStackTrace(new PrintWriter(text.append('\n')));
        }
        Line line = new Line(
                TIME.format(entry.getInstant()),
                name(entry.getLevel()),
                clean(String.valueOf(entry.getLoggerName())),
                clean(text.toString()));
        if (style == Log.Style.JSON) {
            return Json.write(line) + "\n";
        }
        return line.time() + " " + line.level() + (line.level().length() < 5 ? "  " : " ")
                + (line.logger() + ": " + line.message()).replace("\n", "\n  ") + "\n";
    }

    private String clean(String text) {
        String lines = LINE_BREAK.matcher(secrets.scrub(text).stripTrailing()).replaceAll("\n");
        return CONTROL.matcher(lines).replaceAll("?");
    }

    private static String name(Level level) {
        int rank = level.intValue();
        if (rank >= Level.WARNING.intValue()) {
            return rank >= Level.SEVERE.intValue() ? "ERROR" : "WARN";
        }
        return rank >= Level.INFO.intValue() ? "INFO" : rank >= Level.FINE.intValue() ? "DEBUG" : "TRACE";
    }
}
