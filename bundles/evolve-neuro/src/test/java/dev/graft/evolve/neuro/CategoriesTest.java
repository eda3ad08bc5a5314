package dev.graft.evolve.neuro;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.evolve.Evolve;
import dev.graft.evolve.neuro.Classify.Classified;
import dev.graft.evolve.neuro.Training.Shape;
import dev.graft.evolve.neuro.Training.Trained;
import dev.graft.evolve.operators.Gaussian;
import dev.graft.evolve.operators.Tournament;
import dev.graft.testkit.Harness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CategoriesTest {
    private static final List<String> COLOURS = List.of("red", "green", "blue");

    private final Harness harness =
            Harness.of(new Evolve(), new Tournament(), new Gaussian(), new NeuralNetwork(), new Classify());

    @TempDir
    Path folder;

    @Test
    void learnsFromCategoriesAndTakesTheMeanForAnUnseenOne() throws Exception {
        Trained trained = train(colours(), "");
        Harness.Ran ran = classify("x,Colour\n1,RED\n1,blue\n1,pink\n1,\n");

        assertThat(trained.accuracy()).isEqualTo(1);
        assertThat(inputs(trained)).containsExactly("x", "colour=blue", "colour=green", "colour=red");
        assertThat(ran.output()).isEqualTo("line,kind\n2,yes\n3,no\n4,no\n5,no\n");
        assertThat(ran.warnings())
                .containsExactly("took the training mean on lines 4, 5: \"colour\" has a category that was not learnt");
    }

    @Test
    void takesAnEmptyCellAndNaForCategoriesOfTheirOwn() throws Exception {
        train(table("region,kind", i -> List.of("NA,a", ",b", "EU,c").get(i % 3)), "");

        assertThat(((Classified) classify("region,kind\nNA,a\nEU,c\n").result()).accuracy())
                .contains(1.0);
        assertThat(Files.readString(model())).startsWith("graft-network,2\n").contains("category,region,,0.33");
    }

    @Test
    void skipsIdentifiersAndFreeTextUnlessTheyAreKept() throws Exception {
        Path data = table(
                "row,UserId,remark,ticket,doors,year,kind",
                i -> String.join(
                        ",",
                        "" + (i + 1),
                        "" + i * 37 % 101,
                        "seen on day " + i,
                        (i % 4 == 0 ? "PC " : "") + (900 + i),
                        i % 3 == 0 ? "5more" : "2",
                        "" + (1950 + i),
                        "k" + i % 2));
        Trained trained = train(data, "");

        assertThat(inputs(trained)).containsExactly("year", "doors=2", "doors=5more");
        assertThat(trained.notes())
                .containsExactly(
                        "skipped the column \"row\": it is an identifier, with another whole number in each row",
                        "skipped the column \"UserId\": it is an identifier, with another whole number in each row",
                        "skipped the column \"remark\": it is an identifier or free text, with 60 different values in 60 rows",
                        "skipped the column \"ticket\": it is an identifier or free text, with 60 different values in 60 rows");
        assertThat(inputs(train(data, "keep: row"))).contains("row");
    }

    @Test
    void learnsNoCategoryFromTheHeldOutRows() throws Exception {
        Trained trained = train(table("name,kind", i -> "n" + i + "," + i % 2), "keep: name");

        assertThat(inputs(trained)).hasSize(42);
        assertThat(trained.notes()).singleElement().asString().contains("and 13 more");
    }

    @Test
    void stillRefusesATypingMistakeAmongNumbers() {
        assertThatThrownBy(() -> train(table("size,kind", i -> (i == 7 ? "1.o" : i % 3) + "," + i % 2), ""))
                .hasMessageContaining("line 9: \"size\" must be a number");
    }

    /** The figures are those that Graft 1.0.0 printed. */
    @Test
    void repeatsARunOfTheFirstRelease() throws Exception {
        String everyOption = "ignore: [], hold-out: 0.3, hidden: 1, decay: 0.001, weights: gaussian, ";
        Trained trained = train(colours(), everyOption);

        assertThat(trained.best()).isEqualTo(0.8894418937026273);
        assertThat(trained.notes())
                .containsExactly(
                        "skipped the column \"colour\": it holds text, such as \"red\", and text-columns is not encode");
        assertThat(Files.readString(model())).startsWith("""
                        graft-network,1
                        label,kind
                        class,no
                        class,yes
                        input,id,30.095238095238095,18.089472765763812
                        input,x,4.476190476190476,2.8220061695293435
                        hidden,1
                        weight,0.07645731873735917
                        """);
        assertThat(inputs(train(colours(), everyOption + "text-columns: encode")))
                .contains("colour=red");
    }

    private Path colours() throws IOException {
        return table(
                "id,colour,x,kind",
                i -> i + "," + COLOURS.get(i % 3) + "," + i * 7 % 10 + (i % 3 == 0 ? ",yes" : ",no"));
    }

    private Path table(String header, IntFunction<String> row) throws IOException {
        return Files.writeString(
                folder.resolve("data.csv"),
                IntStream.range(0, 60).mapToObj(row).collect(joining("\n", header + "\n", "")));
    }

    private Path model() {
        return folder.resolve("network.csv");
    }

    private Trained train(Path data, String settings) throws Exception {
        harness.settings(
                "evolve.yaml",
                "problem.neural-network: {label: kind, data: '" + data + "', model: '" + model() + "', " + settings
                        + "}");
        return (Trained) harness.run("evolve", "--problem=neural-network", "--generations=10")
                .result();
    }

    private Harness.Ran classify(String text) throws Exception {
        return harness.run(
                "classify",
                model().toString(),
                Files.writeString(folder.resolve("new.csv"), text).toString());
    }

    private static List<String> inputs(Trained trained) {
        return ((Shape) trained.solution()).inputs();
    }
}
