package dev.graft.settings.bind;

import static dev.graft.settings.Layers.ini;
import static dev.graft.settings.Layers.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Default;
import dev.graft.settings.Layers;
import dev.graft.settings.Operators;
import dev.graft.settings.Operators.Invert;
import dev.graft.settings.Operators.Operator;
import dev.graft.settings.Operators.Swap;
import dev.graft.settings.Operators.Twice;
import dev.graft.settings.format.Format;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Shapes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StrategiesTest {
    record One(Operator op) {}

    record Several(List<Operator> op) {}

    record Perhaps(@Default("invert") Optional<Operator> op) {}

    record Foreign(Runnable op) {}

    record Hollow(
            Optional<List<String>> a,
            Map<String, List<String>> b,
            Optional<Map<String, String>> c,
            Optional<List<Operator>> d) {}

    private static final Swap SWAP = new Swap(1, false);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[op]\nuse = swap\nswap.size = 5",
                "op = SWAP\nop.swap.size = 5",
                "[op]\nswap\n[op.swap]\nsize = 5"
            })
    void choosesByName(String text) {
        ini(text).gives(new One(new Swap(5, false)));
    }

    @Test
    void keepsParametersWaitingUntilTheirStrategyIsChosen() {
        String text = "[op]\nuse = invert\nswap.size = 5\n[op.scale]\n[op.login]";
        ini(text).gives(new One(new Invert()));
        ini(text, "op = swap").gives(new One(new Swap(5, false)));
        assertThat(ini(text, "op = scale").bind(One.class).report().missing()).containsExactly("op.scale.factor");
    }

    @Test
    void checksWaitingParameters() {
        ini("[op]\nuse = invert\nswap.size = 0\nscal.factor = 1")
                .refuses(
                        One.class,
                        "1, line 3: \"op.swap.size\" must be a whole number of at least 1, not \"0\"",
                        "1, line 4: unknown key \"op.scal\"; did you mean \"scale\"?");
    }

    @Test
    void namesTheNearestStrategy() {
        ini("op = swop").refuses(One.class, "1, line 1: unknown strategy \"swop\" for \"op\"; did you mean \"swap\"?");
        ini("op = a").refuses(Foreign.class, "1, line 1: unknown strategy \"a\" for \"op\"; no plugin offers one");
    }

    @Test
    void wantsExactlyOneName() {
        ini("[op]\nswap\ninvert").refuses(One.class, "1, line 3: \"op\" is already given on line 2; keep one");
        assertThat(ini("").bind(One.class).report().missing()).containsExactly("op");
    }

    @Test
    void optionalStrategyCanBeTurnedOff() {
        ini("").gives(new Perhaps(Optional.of(new Invert())));
        ini("op =").gives(new Perhaps(Optional.empty()));
    }

    @Test
    void takesListsOfNames() {
        ini("op = swap, invert").gives(new Several(List.of(SWAP, new Invert())));
        yaml("op: [invert, {swap: {size: 2}}, {use: swap, swap.size: 3}]")
                .gives(new Several(List.of(new Invert(), new Swap(2, false), new Swap(3, false))));
    }

    @Test
    void keepsTheOrderOfBareNames() {
        ini("[op]\nswap\ninvert", "[op]\ninvert\nswap").gives(new Several(List.of(new Invert(), SWAP)));
        ini("[op]\nswap\ninvert\nswap").gives(new Several(List.of(SWAP, new Invert(), SWAP)));
    }

    @Test
    void explainsAListByItsNames() {
        ini("[op]\nswap\ninvert")
                .then(Format.YAML, "op: [{use: invert}]")
                .explains(Several.class, "op=[invert] (2) over [swap, invert] (1)", "op.0=invert (2)");
    }

    @Test
    void nestsStrategies() {
        ini("[op]\nuse = twice\ntwice.inner = twice\ntwice.inner.twice.inner = swap")
                .gives(new One(new Twice(new Twice(SWAP))));
    }

    @Test
    void stopsAStrategyThatDefaultsToItself() {
        ini("op = loop")
                .refuses(One.class, "default: strategies are nested more than 32 deep; does one default to itself?");
    }

    @Test
    void refusesKeysBelowTheName() {
        ini("op" + ".use".repeat(5000) + " = swap")
                .refuses(One.class, "1, line 1: \"op.use\" must be the name of one strategy");
    }

    @Test
    void reportsAStrategyThatMakesNothing() {
        ini("op = null").refuses(One.class, "1, line 1: \"op\": null cannot be used: it returned null");
    }

    @Test
    void reusesAStrategyWhileItsParametersStay() {
        Bound first = ini("op = swap").bind(One.class);
        Function<String, Operator> next = text -> ((One) new Binding(
                                ini(text).all(),
                                0,
                                Operators.CATALOG,
                                Layers.CALLER,
                                (layer, key) -> false,
                                first.made(),
                                Maker.PLAIN)
                        .bind(Shapes.of(One.class, false))
                        .value())
                .op();
        assertThat(next.apply("[OP]\nuse = Swap\nswap.size = 01\nscale.factor = 2"))
                .isSameAs(((One) first.value()).op());
        assertThat(next.apply("op = swap\nop.swap.fast")).isEqualTo(new Swap(1, true));
        assertThat(first.providers()).map(Provider::name).containsExactly("swap");
    }

    @Test
    void printIgnoresSpellingAndWhatWaits() {
        assertThat(ini("op = swap").bind(One.class).fingerprint())
                .isEqualTo(
                        yaml("OP: {use: Swap, scale.factor: 2}").bind(One.class).fingerprint())
                .isNotEqualTo(ini("op = invert").bind(One.class).fingerprint());
    }

    @ParameterizedTest
    @ValueSource(strings = {"a: []", "b: {x: []}", "c: {}", "d: []"})
    void printTellsEmptyFromAbsent(String text) {
        assertThat(yaml(text).bind(Hollow.class).fingerprint())
                .isNotEqualTo(yaml("").bind(Hollow.class).fingerprint());
    }
}
