package dev.graft.settings.flags;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Alias;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.settings.Layers;
import dev.graft.settings.Operators;
import dev.graft.settings.Operators.Operator;
import dev.graft.settings.shape.Shapes;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FlagsTest {
    record Greet(
            @Positional @Default("world") @Help("Whom, 100% ${x}.")
            String name,

            @Default("1") @Alias("n") @Range(max = 10) int times,
            @Alias("v") @Help("5%n") boolean verbose) {}

    record Copy(@Positional int offset, @Positional List<String> fileNames) {}

    record Tls(boolean on) {}

    record Deep(Operator op, Map<String, Boolean> m, List<Tls> servers) {}

    record Cached(@Default("true") boolean cache) {}

    private static Layers flags(Class<? extends Record> type, String... arguments) {
        return new Layers(
                List.of(Flags.parse(List.of(arguments), Shapes.of(type, true), Operators.CATALOG, Layers.CALLER)));
    }

    private static void gives(String line, Record expected) {
        flags(expected.getClass(), line.split(" ")).gives(expected);
    }

    private static void refuses(String line, String message) {
        assertThatThrownBy(() -> flags(Greet.class, line.split(" "))).hasMessage("command line: " + message);
    }

    @Test
    void readsFlagsAndPositionalsInAnyOrder() {
        gives("--times 2 Ada --verbose", new Greet("Ada", 2, true));
        gives("-v Ada -n 2", new Greet("Ada", 2, true));
        gives("--TIMES=2 --name Ada --verbose=no", new Greet("Ada", 2, false));
        gives("1 a,b c", new Copy(1, List.of("a,b", "c")));
    }

    @Test
    void readsNegativeNumbers() {
        gives("--times -2 -3", new Greet("-3", -2, false));
    }

    @Test
    void takesAllAfterTwoDashesAsArguments() {
        gives("--offset 1 --", new Copy(1, List.of()));
        gives("1 -- --help -- -x", new Copy(1, List.of("--help", "--", "-x")));
        assertThat(Flags.asksForHelp(List.of("--", "--help"))).isFalse();
        assertThat(Flags.asksForHelp(List.of("a", "--help"))).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"@pom.xml", "${sys:user.home}", "${env:PATH}", "$$", "\"a\"", "a=b", "-", "-1x", "", " a "})
    void keepsAValueAsTyped(String value) {
        flags(Greet.class, value).gives(new Greet(value, 1, false));
        flags(Greet.class, "--name", value).gives(new Greet(value, 1, false));
        flags(Greet.class, "--name=" + value).gives(new Greet(value, 1, false));
    }

    @ParameterizedTest
    @ValueSource(strings = {"-v", "--name", "--", "-vx", "--name=x"})
    void takesAnyValueAfterAnEqualsSign(String value) {
        flags(Greet.class, "-v", "--name=" + value).gives(new Greet(value, 1, true));
    }

    @Test
    void negatesASwitch() {
        gives("--no-cache", new Cached(false));
    }

    @Test
    void keepsTheOrderOfItemsUnderSeveralSpellings() {
        gives("1 --file-names a,b --fileNames c --file-names d", new Copy(1, List.of("a", "b", "c", "d")));
    }

    @Test
    void findsSwitchesInStrategiesMapsAndLists() {
        gives(
                "--op.swap.fast --m.a.b --no-m.${c} --servers.0.on --op swap",
                new Deep(new Operators.Swap(1, true), Map.of("a.b", true, "${c}", false), List.of(new Tls(true))));
    }

    @Test
    void namesTheNearestFlag() {
        refuses("--tims=2", "unknown flag --tims; did you mean \"--times\"?");
        refuses("--no-verbos", "unknown flag --no-verbos; did you mean \"--verbose\"?");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--name", "--name -v", "--name --MARKER", "--name -- a"})
    void takesNoFlagForAValue(String line) {
        refuses(line, "--name needs a value; write one that begins with \"-\" as --name=VALUE");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-verbose", "-n5", "-n 1 -n5"})
    void takesNoMistypedFlagForAnArgument(String line) {
        refuses(
                line,
                "an argument begins with \"-\" but is no flag; write --flag or -f VALUE, or put \"--\" before it");
    }

    @Test
    void refusesSurplusArgumentsAndRepeats() {
        refuses("a MARKER", "too many arguments; it takes 1 besides its flags");
        flags(Greet.class, "a", "--name", "b")
                .refuses(Greet.class, "command line: \"name\" is already given; keep one");
    }

    @Test
    void writesUsageFromTheRecord() {
        String usage = Usage.of(
                "graft run greet",
                "Greets 100%.",
                Shapes.of(Greet.class, true),
                Operators.CATALOG,
                Operators.UNTRANSLATED);
        assertThat(usage.lines().map(line -> line.strip().replaceAll(" +", " ")))
                .containsExactly(
                        "Usage: graft run greet [OPTIONS] [NAME]",
                        "Greets 100%.",
                        "[NAME] Whom, 100% ${x}. (default: world)",
                        "-n, --times VALUE (a whole number of at most 10; default: 1)",
                        "-v, --verbose 5%n");
        assertThat(Usage.of("x", "", Shapes.of(Deep.class, true), Operators.CATALOG, Operators.UNTRANSLATED))
                .contains("--op NAME", "strategies: invert, login", "--op.swap.size VALUE", "--m KEY=VALUE");
    }
}
