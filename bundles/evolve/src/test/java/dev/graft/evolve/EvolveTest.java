package dev.graft.evolve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.evolve.api.Result;
import dev.graft.testkit.Harness;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EvolveTest {
    private static final Path CONFIG = Path.of("../../config");

    private final Harness harness = Shipped.harness();

    @Test
    void nearsTheOptimumWithNoOptionsAndReportsEachGeneration() throws Exception {
        Harness.Ran ran = harness.run("evolve");

        Result result = (Result) ran.result();
        assertThat(result.best()).isLessThan(1.0);
        assertThat(result.evaluations()).isEqualTo(100 + 300 * 99);
        assertThat(ran.reports().get("best")).hasSize(301).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(ran.reports().get("mean")).hasSize(301);
        assertThat(ran.output()).contains("after 300 generations", "solution [");
    }

    @Test
    void stopsAtTheTargetInEitherDirection() throws Exception {
        Result ones = Shipped.result(harness, "--problem one-max --target 100");
        Result valley = Shipped.result(harness, "--problem rastrigin --target 20");

        assertThat(ones.solution()).isEqualTo("1".repeat(100));
        assertThat(valley.best()).isLessThanOrEqualTo(20);
        assertThat(List.of(ones.generations(), valley.generations())).allMatch(count -> count > 0 && count < 300);
    }

    @Test
    void remembersTheBestOfAnyGenerationWithoutElitism() throws Exception {
        Harness.Ran ran = harness.run("evolve", "--elitism=0", "--selection.tournament.size=1", "--generations=30");

        assertThat(((Result) ran.result()).best())
                .isEqualTo(Collections.min(ran.reports().get("best")));
    }

    @Test
    void repeatingAMutationIsListingItThatOften() throws Exception {
        String run = "--generations 10 --mutations ";

        assertThat(Shipped.result(harness, run + "repeat --mutations.repeat.mutation gaussian"))
                .isEqualTo(Shipped.result(harness, run + "gaussian,gaussian"))
                .isNotEqualTo(Shipped.result(harness, run + "gaussian"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --mutations flip | "flip" needs a genome of bits
            --problem one-max --mutations flip,gaussian | "gaussian" needs real numbers
            --problem one-max --crossover blend --crossover-rate 0 | "blend" needs real numbers
            --mutations repeat --mutations.repeat.mutation flip | "flip" needs a genome of bits
            --population 5 --elitism 5 | must be less than "population"
            --population 1e6 --problem.rastrigin.dimensions 1e6 | memory
            """)
    void rejectsOptionsThatDoNotFitBeforeTheRun(String arguments, String message) {
        assertThatThrownBy(() -> Shipped.result(harness, arguments + " --generations 0"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "evolve.yaml",
                "profiles/quick/evolve.yaml",
                "profiles/thorough/evolve.yaml",
                "profiles/watch/evolve.yaml"
            })
    void shippedSettingsFitBitsAndReals(String file) throws Exception {
        harness.settings("evolve.yaml", Files.readString(CONFIG.resolve(file)));

        assertThat(Shipped.result(harness, "--problem one-max --generations 1").generations())
                .isOne();
        assertThat(Shipped.result(harness, "--problem rastrigin --generations 1")
                        .generations())
                .isOne();
    }
}
