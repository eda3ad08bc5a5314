package dev.graft.settings.shape;

import static dev.graft.settings.Layers.ini;
import static dev.graft.settings.Layers.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.Layers;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScalarsTest {
    enum Mode {
        FAST_START,
        SLOW
    }

    record Primitives(boolean a, byte b, short c, int d, long e, float f, double g, char h) {}

    record Boxes(Boolean a, Byte b, Short c, Integer d, Long e, Float f, Double g, Character h) {}

    record Others(String a, Mode b, Duration c, Path d, URI e, BigDecimal f, LocalDate g) {}

    record Regex(Pattern a) {}

    private static Object read(String text, Class<?> type) {
        try {
            return Scalars.convert(text, type, Bounds.NONE, Layers.FOLDER);
        } catch (Scalars.Unfit e) {
            return e.explain(text, false);
        }
    }

    @Test
    void bindsEveryType() {
        Layers numbers = ini("a=on\nb=-128\nc=2\nd=1_000\ne=9007199254740993\nf=0,5\ng=1e-3\nh=x");
        numbers.gives(new Primitives(true, (byte) -128, (short) 2, 1000, 9007199254740993L, 0.5f, 0.001, 'x'));
        numbers.gives(new Boxes(true, (byte) -128, (short) 2, 1000, 9007199254740993L, 0.5f, 0.001, 'x'));
        yaml("{a: 0123, b: Fast Start, c: 1h30m, d: a/../b, e: 'https://a/b', f: 4.10, g: 2024-01-31}")
                .gives(new Others(
                        "0123",
                        Mode.FAST_START,
                        Duration.ofMinutes(90),
                        Layers.FOLDER.resolve("b"),
                        URI.create("https://a/b"),
                        new BigDecimal("4.10"),
                        LocalDate.of(2024, 1, 31)));
        assertThat(((Regex) ini("a = \\d{1,3}").bind(Regex.class).value()).a().pattern())
                .isEqualTo("\\d{1,3}");
    }

    @Test
    void readsTruthInAnyCase() {
        assertThat(List.of("YES", "On", "true", "1"))
                .allMatch(text -> read(text, boolean.class).equals(true));
        assertThat(List.of("no", "OFF", "False", "0"))
                .allMatch(text -> read(text, boolean.class).equals(false));
    }

    @Test
    void readsDurations() {
        Map.of("30s", "PT30S", "PT30S", "PT30S", "1 h 30 min", "PT1H30M", "0,5s", "PT0.5S", "2d", "PT48H", "0", "PT0S")
                .forEach((text, iso) -> assertThat(read(text, Duration.class)).isEqualTo(Duration.parse(iso)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1,000", "1.000,5", "1 000", "1,000,000"})
    void refusesThousandsSeparators(String text) {
        assertThat(read(text, double.class))
                .isEqualTo("must be a number, not \"" + text
                        + "\"; write thousands without a separator, and decimals with a point");
    }

    @Test
    void saysWhatAValueMustBe() {
        assertThat(read("1.5", int.class)).isEqualTo("must be a whole number, not \"1.5\"");
        assertThat(read("128", byte.class)).isEqualTo("must be a whole number, not \"128\"; that is too large");
        assertThat(read("NaN", double.class)).isEqualTo("must be a number, not \"NaN\"");
        assertThat(read("2", boolean.class)).isEqualTo("must be true or false, not \"2\"");
        assertThat(read("ab", char.class)).isEqualTo("must be one character, not \"ab\"");
        assertThat(read("x", Mode.class)).isEqualTo("must be one of fast-start, slow, not \"x\"");
        assertThat(read("", Path.class)).isEqualTo("must be a path, not \"\"");
        assertThat(read("a b", URI.class)).isEqualTo("must be a URI, not \"a b\"");
        assertThat(read("2023-02-29", LocalDate.class))
                .isEqualTo("must be a date such as 2024-01-31, not \"2023-02-29\"");
        assertThat(read("(", Pattern.class)).isEqualTo("must be a regular expression, not \"(\"; Unclosed group");
        assertThat(read("30", Duration.class))
                .isEqualTo("must be a duration, not \"30\"; write it with units, such as 500ms, 30s, 1h30m or 2d");
    }

    @Test
    void readsAnInstantWithAnyOffsetAndASpaceBeforeTheTime() {
        assertThat(read("2024-01-31 09:30+01:00", Instant.class)).isEqualTo(Instant.parse("2024-01-31T08:30:00Z"));
        assertThat(read("2024-01-31 09:30", LocalDateTime.class)).isEqualTo(LocalDateTime.of(2024, 1, 31, 9, 30));
    }

    @Test
    void neitherGuessesNorDropsAnOffset() {
        assertThat(read("2024-01-31T09:30", Instant.class))
                .asString()
                .startsWith("must be a date and time with an offset");
        assertThat(read("2024-01-31T09:30", OffsetDateTime.class))
                .asString()
                .startsWith("must be a date and time with an offset");
        assertThat(read("2024-01-31T09:30Z", LocalDateTime.class))
                .asString()
                .startsWith("must be a date and time without an offset");
        assertThat(read("24:01", LocalTime.class)).isEqualTo("must be a time of day such as 09:30, not \"24:01\"");
        assertThat(read("Mars/Olympus", ZoneId.class)).asString().startsWith("must be a time zone");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1-2-3-4-5", "123e4567-e89b-12d3-a456-42661417400", "123e4567e89b12d3a456426614174000", ""})
    void refusesAUuidThatIsNotWhole(String text) {
        assertThat(read(text, UUID.class)).asString().startsWith("must be a UUID");
    }

    @Test
    void takesABigIntegerOfUpToAThousandDigits() {
        assertThat(read("-" + "9".repeat(1000), BigInteger.class)).isEqualTo(new BigInteger("-" + "9".repeat(1000)));
        assertThat(read("1e999", BigInteger.class)).isEqualTo(BigInteger.TEN.pow(999));
        assertThat(List.of("10e999", "9".repeat(1001), "9".repeat(1_000_000)))
                .allSatisfy(text -> assertThat(read(text, BigInteger.class))
                        .asString()
                        .endsWith("; it may have at most 1000 digits"));
        assertThat(read("1.5", BigInteger.class)).isEqualTo("must be a whole number, not \"1.5\"");
    }

    @Test
    void refusesANumberThatWouldBecomeZero() {
        assertThat(read("1e-60", float.class)).isEqualTo("must be a number, not \"1e-60\"; that is too close to zero");
    }

    @Test
    void splitsOutsideBracketsAndQuotes() {
        assertThat(Scalars.split("a, b\nc,,")).containsExactly("a", "b", "c");
        assertThat(Scalars.split("f(a, b), x{1,3}")).containsExactly("f(a, b)", "x{1,3}");
        assertThat(Scalars.split("\"a, b\" , 'c', \"\"")).containsExactly("a, b", "c", "");
    }

    @Test
    void strayBracketsJoinNoItems() {
        assertThat(Scalars.split(":-(, b, c\nf(1, 2)")).containsExactly(":-(", "b", "c", "f(1, 2)");
        assertThat(Scalars.split("1) f(a, b), c")).containsExactly("1) f(a, b)", "c");
    }

    @Test
    void strayQuotesJoinNoItems() {
        assertThat(Scalars.split("'tis, 'twas")).containsExactly("'tis", "'twas");
        assertThat(Scalars.split("'tis\ndogs'")).containsExactly("'tis", "dogs'");
    }
}
