package dev.graft.settings.bind;

import static dev.graft.settings.Layers.ini;
import static dev.graft.settings.Layers.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Alias;
import dev.graft.api.Default;
import dev.graft.api.Range;
import dev.graft.settings.Layers;
import dev.graft.settings.Operators;
import dev.graft.settings.format.Format;
import dev.graft.settings.shape.Shapes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordsTest {
    record Tuning(
            @Default("10") @Range(min = 2) @Alias("size") int population,
            @Default("0.1") double mutationRate) {}

    record Db(
            @Default("localhost") String host, @Default("1") int port) {}

    record App(Db db) {}

    record Needs(String name, Boolean sure, boolean quiet, Optional<String> note, List<String> tags, Span span) {}

    record Span(int from, int to) {
        Span {
            if (from > to) {
                throw new IllegalArgumentException("from must not be above to");
            }
        }
    }

    record Limit(@Default("5") Optional<Integer> limit) {}

    record Waits(@Range(min = 1, max = 60) List<Duration> waits) {}

    record Folder(@Default("out") Path folder) {}

    record Features(boolean darkMode, boolean beta) {}

    record Switched(Features features) {}

    @Test
    void fillsInDefaults() {
        ini("").gives(new Tuning(10, 0.1));
        ini("").gives(new App(new Db("localhost", 1)));
        ini("name=a\nsure=no\nspan.from=1\nspan.to=2")
                .gives(new Needs("a", false, false, Optional.empty(), List.of(), new Span(1, 2)));
    }

    @Test
    void listsWhatIsRequired() {
        Bound bound = ini("span.to = 1").bind(Needs.class);
        assertThat(bound.report().missing()).containsExactly("name", "sure", "span.from");
        assertThat(bound.value()).isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"mutation-rate", "mutationRate", "MUTATION_RATE", "Mutation Rate"})
    void matchesAnySpelling(String key) {
        ini(key + " = 0.5").gives(new Tuning(10, 0.5));
    }

    @Test
    void takesOneNameOfAKeyInEachLayer() {
        ini("population = 3", "size = 4").gives(new Tuning(4, 0.1));
        ini("population = 3\nsize = 4")
                .refuses(Tuning.class, "1, line 2: \"size\" is already given as \"population\" on line 1; keep one");
        ini("size = 3\nsize = 3").refuses(Tuning.class, "1, line 2: \"size\" is already given on line 1; keep one");
        ini("[db]\n[db]").refuses(App.class, "1, line 2: \"db\" is already given on line 1; keep one");
    }

    @Test
    void reportsAllProblemsInOrderWithTheNearestNames() {
        ini("mutaton-rate = 1\npopulation = many\nmutation-rate\nzzz = 1")
                .refuses(
                        Tuning.class,
                        "1, line 1: unknown key \"mutaton-rate\"; did you mean \"mutation-rate\"?",
                        "1, line 2: \"population\" must be a whole number of at least 2, not \"many\"",
                        "1, line 3: \"mutation-rate\" must be a number, but has no value",
                        "1, line 4: unknown key \"zzz\"; choose from population, mutation-rate");
    }

    @Test
    void checksRangesInclusively() {
        ini("waits = 1s, 1m").gives(new Waits(List.of(Duration.ofSeconds(1), Duration.ofMinutes(1))));
        ini("waits = 999ms")
                .refuses(Waits.class, "1, line 1: \"waits\" must be a duration from 1 to 60 seconds, not \"999ms\"");
    }

    @Test
    void checksAValueThatIsOverridden() {
        ini("size = 1", "size = 2")
                .refuses(Tuning.class, "1, line 1: \"size\" must be a whole number of at least 2, not \"1\"");
    }

    @Test
    void mergesNestedRecordsAcrossLayers() {
        ini("[db]\nhost = a\nport = 2", "db.port = 3").gives(new App(new Db("a", 3)));
        ini("db = a").refuses(App.class, "1, line 1: \"db\" must be a section of keys");
    }

    @Test
    void nullTakesBackAValueOrAWholeSection() {
        yaml("db: {host: a, port: 2}", "db: {port: ~}").gives(new App(new Db("a", 1)));
        yaml("db: {host: a, port: 2}", "db: ~", "db.port: 3").gives(new App(new Db("localhost", 3)));
    }

    @Test
    void nullTakesNothingFromItsOwnLayer() {
        yaml("size: 3\npopulation: ~").gives(new Tuning(3, 0.1));
    }

    @Test
    void emptyValueEmptiesAnOptional() {
        ini("limit = 1", "limit =").gives(new Limit(Optional.empty()));
        ini("limit =", "limit = 1").gives(new Limit(Optional.of(1)));
        ini("limit =").then(Format.YAML, "limit: ~").gives(new Limit(Optional.of(5)));
    }

    @Test
    void explainsAnEmptiedOptional() {
        ini("limit =").explains(Limit.class, "limit= (1) over 5 (default)");
    }

    @Test
    void emptyValueHidesNoRepeat() {
        ini("limit = 1\nlimit =").refuses(Limit.class, "1, line 2: \"limit\" is already given on line 1; keep one");
    }

    @Test
    void reportsWhatTheConstructorThrows() {
        ini("from = 2\nto = 1").refuses(Span.class, "1: from must not be above to");
    }

    @Test
    void resolvesAPathAgainstItsFileAndADefaultAgainstTheCaller() {
        ini("folder = a").gives(new Folder(Layers.FOLDER.resolve("a")));
        ini("").gives(new Folder(Layers.CALLER.resolve("out")));
        assertThat(ini("").bind(Folder.class).relative()).isTrue();
        assertThat(ini("folder = a").bind(Folder.class).relative()).isFalse();
    }

    @Test
    void readsBareLinesAsFlags() {
        ini("[features]\ndark mode").gives(new Switched(new Features(true, false)));
    }

    @Test
    void passesOverSettledLayersAndKeysOfOtherReaders() {
        Binding binding = new Binding(
                ini("size = 1\nother = 1", "size = 2").all(),
                1,
                Operators.CATALOG,
                Layers.CALLER,
                (layer, key) -> layer == 0,
                Map.of(),
                Maker.PLAIN);
        assertThat(binding.bind(Shapes.of(Tuning.class, false)).value()).isEqualTo(new Tuning(2, 0.1));
    }
}
