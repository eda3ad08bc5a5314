package dev.graft.settings.shape;

import dev.graft.settings.tree.Keys;
import java.lang.invoke.MethodType;
import java.net.URI;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** Reads the text of one value as its type. */
public final class Scalars {
    private static final Map<Class<?>, String> WORDS = Map.ofEntries(
            Map.entry(String.class, "text"),
            Map.entry(Boolean.class, "true or false"),
            Map.entry(Character.class, "one character"),
            Map.entry(Duration.class, "a duration"),
            Map.entry(Path.class, "a path"),
            Map.entry(URI.class, "a URI"),
            Map.entry(LocalDate.class, "a date such as 2024-01-31"),
            Map.entry(LocalTime.class, "a time of day such as 09:30"),
            Map.entry(LocalDateTime.class, "a date and time without an offset, such as 2024-01-31T09:30"),
            Map.entry(OffsetDateTime.class, "a date and time with an offset, such as 2024-01-31T09:30+01:00"),
            Map.entry(Instant.class, "a date and time with an offset, such as 2024-01-31T09:30Z"),
            Map.entry(ZoneId.class, "a time zone such as Europe/Berlin"),
            Map.entry(UUID.class, "a UUID such as 123e4567-e89b-12d3-a456-426614174000"),
            Map.entry(Pattern.class, "a regular expression"));
    // UUID.fromString pads groups that are too short, and so takes a mistyped one for another.
    private static final Pattern WHOLE_UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final int LONGEST_QUOTED = 200;

    private Scalars() {}

    /** Text that is no value of its type. The message is what it must be. */
    public static final class Unfit extends Exception {
        private final String advice;
        private final boolean adviceQuotes;

        Unfit(String wanted, String advice) {
            this(wanted, advice, false);
        }

        Unfit(String wanted, String advice, boolean adviceQuotes) {
            super(wanted, null, false, false);
            this.advice = advice;
            this.adviceQuotes = adviceQuotes;
        }

        /** Returns the words that follow the key. */
        public String explain(String text, boolean secret) {
            String given = secret || text.length() > LONGEST_QUOTED ? "" : ", not \"" + text + "\"";
            return "must be " + getMessage() + given.replace("\n", "\\n")
                    + (advice.isEmpty() || (secret && adviceQuotes) ? "" : "; " + advice);
        }
    }

    static boolean isScalar(Class<?> type) {
        return type.isEnum() || WORDS.containsKey(boxed(type)) || Numbers.isNumber(boxed(type));
    }

    /** Tells whether a type is a number or a duration. */
    public static boolean isMeasured(Class<?> type) {
        return type == Duration.class || Numbers.isNumber(boxed(type));
    }

    /** Says what a value must be, such as "a whole number of at least 2". */
    public static String describe(Class<?> type, Bounds bounds) {
        if (type.isEnum()) {
            return "one of " + String.join(", ", constants(type));
        }
        String number = Numbers.isWhole(boxed(type)) ? "a whole number" : "a number";
        return WORDS.getOrDefault(boxed(type), number) + bounds.describe(type == Duration.class ? " seconds" : "");
    }

    public static Object convert(String text, Class<?> type, Bounds bounds, Path directory) throws Unfit {
        try {
            Object value = read(text, boxed(type), directory);
            boolean within = value instanceof Duration time
                    ? bounds.holds(time.toSeconds() + time.toNanosPart() / 1e9)
                    : !(value instanceof Number number) || bounds.holds(Double.parseDouble(number.toString()));
            if (value != null && within) {
                return value;
            }
            throw new Unfit(describe(type, bounds), "");
        } catch (Advice e) {
            throw new Unfit(describe(type, bounds), String.valueOf(e.getMessage()));
        } catch (PatternSyntaxException e) {
            throw new Unfit(describe(type, bounds), e.getDescription(), true);
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new Unfit(describe(type, bounds), "");
        }
    }

    /** Thrown for text that is unfit in a way that needs a word on how to mend it. */
    static final class Advice extends RuntimeException {
        Advice(String advice) {
            super(advice, null, false, false);
        }
    }

    private static @Nullable Object read(String raw, Class<?> type, Path directory) {
        if (type == String.class) {
            return raw;
        } else if (type == Pattern.class) {
            return Pattern.compile(raw);
        } else if (type == Character.class) {
            return raw.length() == 1 ? raw.charAt(0) : null;
        } else if (type == Path.class) {
            return path(raw, directory);
        }
        String text = raw.strip();
        if (type == Boolean.class) {
            return switch (text.toLowerCase(Locale.ROOT)) {
                case "true", "yes", "on", "1" -> true;
                case "false", "no", "off", "0" -> false;
                default -> null;
            };
        } else if (type == Duration.class) {
            return Numbers.duration(text);
        } else if (type == URI.class) {
            return text.isEmpty() ? null : URI.create(text);
        } else if (type == LocalDate.class) {
            return LocalDate.parse(text);
        } else if (type == LocalTime.class) {
            return LocalTime.parse(text);
        } else if (type == LocalDateTime.class) {
            return LocalDateTime.parse(text.replace(' ', 'T'));
        } else if (type == OffsetDateTime.class || type == Instant.class) {
            OffsetDateTime time = OffsetDateTime.parse(text.replace(' ', 'T'));
            return type == Instant.class ? time.toInstant() : time;
        } else if (type == ZoneId.class) {
            return ZoneId.of(text);
        } else if (type == UUID.class) {
            return WHOLE_UUID.matcher(text).matches() ? UUID.fromString(text) : null;
        }
        return type.isEnum() ? constant(text, type) : Numbers.read(text, type);
    }

    private static @Nullable Path path(String text, Path directory) {
        if (text.equals("~") || text.startsWith("~/")) {
            return Path.of(System.getProperty("user.home") + text.substring(1));
        }
        return text.isEmpty() ? null : directory.resolve(text).normalize();
    }

    private static @Nullable Object constant(String text, Class<?> type) {
        Object found = null;
        for (Object constant : type.getEnumConstants()) {
            String name = ((Enum<?>) constant).name();
            if (name.equals(text) || (found == null && Keys.normal(name).equals(Keys.normal(text)))) {
                found = constant;
            }
        }
        return found;
    }

    static List<String> constants(Class<?> type) {
        return Arrays.stream(type.getEnumConstants())
                .map(constant -> Keys.of(((Enum<?>) constant).name()))
                .toList();
    }

    /** Splits a list at line ends and at commas, but not at those within brackets or a quoted item. */
    public static List<String> split(String text) {
        List<String> items = new ArrayList<>();
        text.lines().forEach(line -> split(line, items));
        return items;
    }

    private static void split(String line, List<String> items) {
        boolean brackets = true;
        int start = 0;
        while (start < line.length()) {
            char first = line.charAt(start);
            if (Character.isWhitespace(first) || first == ',') {
                start++;
                continue;
            }
            int close = first == '"' || first == '\'' ? line.indexOf(first, start + 1) : -1;
            int end = close < 0 ? -1 : endOfItem(line, close, false);
            if (close >= 0 && line.substring(close + 1, end).isBlank()) {
                items.add(line.substring(start + 1, close));
            } else {
                end = endOfItem(line, start, brackets);
                if (end < 0) {
                    // A bracket that never closes must not swallow the rest of the line.
                    brackets = false;
                    continue;
                }
                items.add(line.substring(start, end).strip());
            }
            start = end;
        }
    }

    /** Returns the place of the next comma or the end of the line, or -1 if a bracket stays open. */
    private static int endOfItem(String line, int from, boolean brackets) {
        int depth = 0;
        for (int i = from; i < line.length(); i++) {
            char c = line.charAt(i);
            if (c == ',' && depth == 0) {
                return i;
            } else if (brackets && "([{".indexOf(c) >= 0) {
                depth++;
            } else if (depth > 0 && ")]}".indexOf(c) >= 0) {
                depth--;
            }
        }
        return depth == 0 ? line.length() : -1;
    }

    static Class<?> boxed(Class<?> type) {
        return type.isPrimitive() ? MethodType.methodType(type).wrap().returnType() : type;
    }
}
