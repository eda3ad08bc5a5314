package dev.graft.evolve.neuro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.graft.evolve.Evolve;
import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.neuro.Classify.Classified;
import dev.graft.evolve.neuro.Classify.Prediction;
import dev.graft.evolve.neuro.Training.Trained;
import dev.graft.evolve.operators.Blend;
import dev.graft.evolve.operators.Flip;
import dev.graft.evolve.operators.Gaussian;
import dev.graft.evolve.operators.Tournament;
import dev.graft.evolve.problems.OneMax;
import dev.graft.testkit.Harness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NeuralNetworkTest {
    private final Harness harness = Harness.of(
            new Evolve(),
            new Tournament(),
            new Gaussian(),
            new Flip(),
            new Blend(),
            new OneMax(),
            new NeuralNetwork(),
            new AddConnection(),
            new RemoveConnection(),
            new Classify());

    @TempDir
    Path folder;

    @Test
    void classifiesHeldOutIrisesWithAMedianAccuracyOf93Percent() throws Exception {
        Path iris = Path.of(System.getProperty("graft.test.data", "../../../shared/data"), "tables/iris.csv");
        assumeTrue(Files.exists(iris), "Anderson's iris measurements, as published by Fisher, are not at " + iris);
        double[] accuracies = new double[10];
        for (int seed = 1; seed <= 10; seed++) {
            accuracies[seed - 1] = train(iris, "--problem.neural-network.label=species", "--seed=" + seed)
                    .accuracy();
        }
        Arrays.sort(accuracies);

        assertThat((accuracies[4] + accuracies[5]) / 2).isGreaterThanOrEqualTo(0.93);
    }

    @Test
    void learnsExclusiveOrAndClassifiesAnotherFileWithTheSavedNetwork() throws Exception {
        Path model = folder.resolve("network.csv");
        Trained trained = train(corners(), "--problem.neural-network.model=" + model);
        Path other = Files.writeString(folder.resolve("other.csv"), "note;Y;X\na;0,1;0,1\n\nb;10,1;0,1\n");
        Harness.Ran ran = harness.run("classify", model.toString(), other.toString());

        assertThat(trained.accuracy()).isEqualTo(1);
        assertThat(((Classified) ran.result()).predictions())
                .containsExactly(new Prediction(2, "same"), new Prediction(4, "not, same"));
        assertThat(ran.output()).isEqualTo("line,kind\n2,same\n4,\"not, same\"\n");
        assertThat(ran.warnings()).containsExactly("skipped line 3: blank");
        assertThat(((Classified) harness.run(
                                        "classify", model.toString(), corners().toString())
                                .result())
                        .accuracy())
                .contains(1.0);
    }

    @Test
    void doesNoBetterThanChanceOnLabelsThatItCanOnlyMemorise() throws Exception {
        RandomGenerator random = new SplittableRandom(5);
        String header = IntStream.range(0, 40).mapToObj(i -> "c" + i + ",").collect(Collectors.joining()) + "kind\n";
        String rows = IntStream.range(0, 60)
                .mapToObj(i ->
                        random.ints(40, 0, 99).mapToObj(value -> value + ",").collect(Collectors.joining()) + i % 2)
                .collect(Collectors.joining("\n"));
        Trained trained = train(
                Files.writeString(folder.resolve("noise.csv"), header + rows),
                "--problem.neural-network.hold-out=0.7",
                "--generations=60");

        assertThat(trained.best()).isLessThan(0.2);
        assertThat(trained.accuracy()).isLessThan(0.75);
    }

    @Test
    void givesTheSameResultOnAnyThreadsWithAnyFittingOperators() throws Exception {
        String mutations = "--mutations=gaussian,add-connection,remove-connection";

        assertThat(train(corners(), mutations, "--crossover=blend", "--generations=9", "--threads=5"))
                .isEqualTo(train(corners(), mutations, "--crossover=blend", "--generations=9"));
    }

    @ParameterizedTest
    @CsvSource({"add-connection, 1, 4", "remove-connection, -1, 0"})
    void mutationRewiresOneConnectionWhileThereIsOneToRewire(String name, int step, int end) throws Exception {
        Mutation mutation = harness.create(Mutation.class, name, "--rate=1");
        Genome genome = new Layout(1, 0, 2).genome();
        double[] genes = {1, Double.NaN, -1, Double.NaN};
        RandomGenerator random = new SplittableRandom(1);

        for (int expected : new int[] {2 + step, end, end}) {
            mutation.mutate(genes, genome, random);
            assertThat(Arrays.stream(genes).filter(Double::isFinite)).hasSize(expected);
        }
        assertThatThrownBy(() -> harness.run("evolve", "--problem=one-max", "--mutations=" + name))
                .hasMessageContaining(name + "\" needs a genome of connections");
    }

    @Test
    void rejectsBeforeTheRunWhatWouldFailOrDoHarm() {
        assertThatThrownBy(() -> train(corners(), "--mutations=flip")).hasMessageContaining("needs a genome of bits");
        assertThatThrownBy(() -> train(corners(), "--problem.neural-network.label=x"))
                .hasMessageContaining("different values");
        assertThatThrownBy(() -> train(corners(), "--problem.neural-network.model=" + corners()))
                .hasMessageContaining("that is the data file");
        assertThatThrownBy(() -> train(corners(), "--problem.neural-network.model=" + folder.resolve("no/net")))
                .hasMessageContaining("a folder that exists");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x,y | line 1: this is not a saved network
            graft-network,1/class,a/input,x,0,1/hidden,0/weight,1 | damaged or cut short
            graft-network,3 | line 1: the network's format is unknown
            graft-network,1/weight,much | line 2: "much" is not a number
            """)
    void rejectsADamagedNetwork(String lines, String message) throws Exception {
        Path model = Files.writeString(folder.resolve("network.csv"), lines.replace('/', '\n'));

        assertThatThrownBy(() ->
                        harness.run("classify", model.toString(), corners().toString()))
                .hasMessageContaining(message);
    }

    private Path corners() throws IOException {
        String rows = IntStream.range(0, 40)
                .mapToObj(i -> (i % 2 * 10 + i / 100.0) + "," + (i / 2 % 2 * 10) + ","
                        + (i % 2 == i / 2 % 2 ? "same" : "\"not, same\""))
                .collect(Collectors.joining("\n"));
        return Files.writeString(folder.resolve("corners.csv"), "x,y,kind\n" + rows);
    }

    private Trained train(Path data, String... arguments) throws Exception {
        harness.settings(
                "evolve.ini",
                "[problem]\nuse = neural-network\nneural-network.label = kind\nneural-network.data = " + data);
        return (Trained) harness.run("evolve", arguments).result();
    }
}
