package dev.graft.settings.shape;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads numbers and durations as people write them, and refuses what could mean two things. */
final class Numbers {
    private static final Map<Class<?>, Function<BigDecimal, Number>> WHOLE = Map.ofEntries(
            Map.entry(Byte.class, BigDecimal::byteValueExact),
            Map.entry(Short.class, BigDecimal::shortValueExact),
            Map.entry(Integer.class, BigDecimal::intValueExact),
            Map.entry(Long.class, BigDecimal::longValueExact),
            Map.entry(BigInteger.class, Numbers::big));
    private static final Map<Class<?>, Function<BigDecimal, Number>> DECIMAL = Map.of(
            Float.class, BigDecimal::floatValue,
            Double.class, BigDecimal::doubleValue,
            BigDecimal.class, number -> number);
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d[\\d_]*([.,]\\d*)?|\\.\\d+)([eE][+-]?\\d{1,3})?");
    private static final Pattern GROUPED = Pattern.compile("[+-]?[1-9]\\d{0,2}([.,' ]\\d{3})+([.,]\\d+)?");
    private static final Pattern SPAN = Pattern.compile("(\\d+(?:[.,]\\d+)?) *([a-z]+) *");
    private static final int LONGEST = 500;
    private static final int MOST_DIGITS = 1000;

    private Numbers() {}

    static boolean isWhole(Class<?> type) {
        return WHOLE.containsKey(type);
    }

    static boolean isNumber(Class<?> type) {
        return isWhole(type) || DECIMAL.containsKey(type);
    }

    static @Nullable Number read(String text, Class<?> type) {
        // A sign and underscores take room too.
        if (type == BigInteger.class && text.length() > 2 * MOST_DIGITS) {
            throw tooManyDigits();
        } else if (type != BigInteger.class && text.length() > LONGEST) {
            return null;
        }
        BigDecimal number = decimal(text, isWhole(type));
        if (number == null || (isWhole(type) && number.stripTrailingZeros().scale() > 0)) {
            return null;
        }
        try {
            Number value =
                    requireNonNull((isWhole(type) ? WHOLE : DECIMAL).get(type)).apply(number);
            if ((value instanceof Double || value instanceof Float) && Double.isInfinite(value.doubleValue())) {
                throw new ArithmeticException();
            }
            if (type != BigDecimal.class && value.doubleValue() == 0 && number.signum() != 0) {
                throw new Scalars.Advice("that is too close to zero");
            }
            return value;
        } catch (ArithmeticException e) {
            throw new Scalars.Advice("that is too large");
        }
    }

    private static BigInteger big(BigDecimal number) {
        if (number.precision() - number.scale() > MOST_DIGITS) {
            throw tooManyDigits();
        }
        return number.toBigIntegerExact();
    }

    private static Scalars.Advice tooManyDigits() {
        return new Scalars.Advice("it may have at most " + MOST_DIGITS + " digits");
    }

    private static @Nullable BigDecimal decimal(String text, boolean whole) {
        boolean readable = NUMBER.matcher(text).matches();
        // With a point alone, 1.000 is an ordinary decimal; where a whole number is wanted it may be a thousand.
        if (GROUPED.matcher(text).matches() && (whole || !readable || text.contains(","))) {
            throw new Scalars.Advice("write thousands without a separator, and decimals with a point");
        }
        return readable ? new BigDecimal(text.replace("_", "").replace(',', '.')) : null;
    }

    static Duration duration(String text) {
        if (text.equals("0")) {
            return Duration.ZERO;
        }
        if (text.regionMatches(true, 0, "P", 0, 1)) {
            return Duration.parse(text);
        }
        Matcher span = SPAN.matcher(text.toLowerCase(Locale.ROOT));
        BigDecimal nanos = BigDecimal.ZERO;
        do {
            if (text.length() > LONGEST || !span.lookingAt()) {
                throw unitless();
            }
            BigDecimal count = requireNonNull(decimal(span.group(1), false));
            nanos = nanos.add(
                    count.multiply(BigDecimal.valueOf(unit(span.group(2)).toNanos(1))));
            span.region(span.end(), span.regionEnd());
        } while (span.regionStart() < span.regionEnd());
        if (nanos.toBigInteger().bitLength() >= Long.SIZE) {
            throw new Scalars.Advice("that is too long");
        }
        return Duration.ofNanos(nanos.longValue());
    }

    private static TimeUnit unit(String name) {
        return switch (name) {
            case "ns" -> TimeUnit.NANOSECONDS;
            case "us" -> TimeUnit.MICROSECONDS;
            case "ms", "millis", "millisecond", "milliseconds" -> TimeUnit.MILLISECONDS;
            case "s", "sec", "secs", "second", "seconds" -> TimeUnit.SECONDS;
            case "m", "min", "mins", "minute", "minutes" -> TimeUnit.MINUTES;
            case "h", "hour", "hours" -> TimeUnit.HOURS;
            case "d", "day", "days" -> TimeUnit.DAYS;
            default -> throw unitless();
        };
    }

    private static Scalars.Advice unitless() {
        return new Scalars.Advice("write it with units, such as 500ms, 30s, 1h30m or 2d");
    }
}
