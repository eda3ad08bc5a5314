package dev.graft.log;

import dev.graft.settings.json.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Formats a log entry. Only its first line begins in the first column, so no text in it can forge another entry. */
final class LineFormat {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final Pattern LINE_BREAK = Pattern.compile("\\R");
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\n\\t]]");

    private volatile UnaryOperator<String> scrub = UnaryOperator.identity();
    private volatile Log.Style style = Log.Style.TEXT;

    private record Line(String time, String level, String logger, String message) {}

    void scrubWith(UnaryOperator<String> next) {
        scrub = next;
    }

    void use(Log.Style next) {
        style = next;
    }

    String format(Log.Threshold level, String logger, String message, @Nullable Throwable thrown) {
        StringWriter text = new StringWriter().append(message);
        if (thrown != null) {
            try {
                thrown.printStackTrace(new PrintWriter(text.append('\n')));
            } catch (RuntimeException | StackOverflowError e) {
                text.append(thrown.getClass().getName()).append(", which fails to describe itself");
            }
        }
        Line line = new Line(TIME.format(Instant.now()), level.name(), clean(logger), clean(text.toString()));
        if (style == Log.Style.JSON) {
            return Json.write(line) + "\n";
        }
        return line.time() + " " + line.level() + (line.level().length() < 5 ? "  " : " ")
                + (line.logger() + ": " + line.message()).replace("\n", "\n  ") + "\n";
    }

    private String clean(String text) {
        String lines = LINE_BREAK.matcher(scrub.apply(text).stripTrailing()).replaceAll("\n");
        return CONTROL.matcher(lines).replaceAll("?");
    }
}
