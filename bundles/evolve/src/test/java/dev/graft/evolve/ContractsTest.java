package dev.graft.evolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.evolve.api.Crossover;
import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.api.Result;
import dev.graft.evolve.api.Selection;
import dev.graft.testkit.Harness;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ContractsTest {
    private static final List<Genome> GENOMES =
            List.of(Genome.bits(1), Genome.bits(40), Genome.reals(1, -1, 1), Genome.reals(40, 2, 3));

    private final Harness harness = Shipped.harness();

    static Stream<String> selections() {
        return Shipped.names(Selection.class);
    }

    static Stream<String> crossovers() {
        return Shipped.names(Crossover.class);
    }

    static Stream<String> mutations() {
        return Shipped.names(Mutation.class);
    }

    static Stream<String> problems() {
        return Shipped.names(Problem.class);
    }

    @ParameterizedTest
    @MethodSource("selections")
    void selectionFavoursHigherScoresAndCopesWithEqualOnes(String name) throws Exception {
        Selection selection = harness.create(Selection.class, name);
        double[] scores = {-2, 7, -9, 3};
        int[] chosen = selection.select(scores, 4000, new SplittableRandom(1));
        int[] counts = new int[scores.length];
        Arrays.stream(chosen).forEach(index -> counts[index]++);

        assertThat(chosen).hasSize(4000).isEqualTo(selection.select(scores, 4000, new SplittableRandom(1)));
        assertThat(new int[] {counts[2], counts[0], counts[3], counts[1]})
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(scores).containsExactly(-2, 7, -9, 3);
        assertThat(Arrays.stream(selection.select(new double[] {0, 0, 0}, 50, new SplittableRandom(1))))
                .isSubsetOf(0, 1, 2);
        assertThat(selection.select(new double[] {5}, 2, new SplittableRandom(1)))
                .containsExactly(0, 0);
    }

    @ParameterizedTest
    @MethodSource("crossovers")
    void crossoverStaysInTheGenomeOrRejectsIt(String name) throws Exception {
        checkOperator(harness.create(Crossover.class, name));
    }

    @ParameterizedTest
    @MethodSource("mutations")
    void mutationStaysInTheGenomeOrRejectsIt(String name) throws Exception {
        String[] arguments = name.equals("repeat") ? new String[] {"--mutation", "flip"} : new String[0];
        Mutation mutation = harness.create(Mutation.class, name, arguments);
        checkOperator((first, second, genome, random) -> mutation.mutate(first, genome, random));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void problemImprovesOnItsOwnOperatorsAndAlikeOnAnyThreads(String name, @TempDir Path folder) throws Exception {
        String items =
                IntStream.range(1, 60).mapToObj(i -> i + "," + (i * 37 % 50)).collect(Collectors.joining("\n"));
        Files.writeString(folder.resolve("items.csv"), "capacity 300\nweight,value\n" + items);
        harness.settings("evolve.ini", "problem.knapsack.file = " + folder.resolve("items.csv"));
        String run = "--problem " + name + " --population 31 --generations ";
        Result first = Shipped.result(harness, run + 0);
        Result last = Shipped.result(harness, run + 40);

        assertThat(last.best()).isNotEqualTo(first.best());
        assertThat(last.best() < first.best()).isEqualTo(name.equals("rastrigin"));
        for (int threads : new int[] {2, 7, 64}) {
            assertThat(Shipped.result(harness, run + "40 --threads " + threads)).isEqualTo(last);
        }
        assertThat(Shipped.result(harness, run + "40 --seed 2").solution()).isNotEqualTo(last.solution());
    }

    private static void checkOperator(Crossover operator) {
        boolean changes = false;
        for (Genome genome : GENOMES) {
            List<Double> children = children(operator, genome, 0);
            for (int seed = 0; seed < 20; seed++) {
                List<Double> genes = children(operator, genome, seed);
                assertThat(genes).hasSameSizeAs(children).isEqualTo(children(operator, genome, seed));
                assertThat(genes)
                        .allMatch(gene -> gene == genome.clamp(gene) && (genome.continuous() || gene % 1 == 0));
                changes |= genes.stream().limit(genome.length()).anyMatch(gene -> gene != genome.min());
            }
        }
        assertThat(changes).isTrue();
    }

    /** Returns both children's genes, or none if the operator rejects the genome. */
    private static List<Double> children(Crossover operator, Genome genome, int seed) {
        double[] first = new double[genome.length()];
        double[] second = new double[genome.length()];
        Arrays.fill(first, genome.min());
        Arrays.fill(second, genome.max());
        try {
            operator.cross(first, second, genome, new SplittableRandom(seed));
        } catch (IllegalArgumentException unfit) {
            assertThat(unfit).hasMessageContaining("a genome of " + genome.kind());
            return List.of();
        }
        return DoubleStream.concat(Arrays.stream(first), Arrays.stream(second))
                .boxed()
                .toList();
    }
}
