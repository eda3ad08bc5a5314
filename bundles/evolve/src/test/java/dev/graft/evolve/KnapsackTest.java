package dev.graft.evolve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.evolve.api.Result;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KnapsackTest {
    private static final String ITEMS = "capacity 5\nname,weight,value\ncafé,1,6\ntent,2,10\nstove,3,12.5\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                ITEMS,
                "\uFEFFOur trip;;\r\nCapacity;5;\r\n;;\r\nValue;Name;Weight\r\n6;café;1\r\n\r\n10;tent;2\r\n12,5;stove;3\r\n",
                "# in kg\ncapacity: 5\nname  weight value\n\"big, big pot\" 1 6\n# spare\n tent 2 10\nstove 3 12.5",
            })
    void findsTheBestLoadHoweverTheFileIsLaidOut(String text) throws Exception {
        Result result = solve(text.getBytes(UTF_8));

        assertThat(result.best()).isEqualTo(22.5);
        assertThat(result.solution()).isEqualTo(List.of("tent", "stove"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM", "windows-1252"})
    void readsNamesInCommonEncodingsAndTakesTheCapacityOption(String charset) throws Exception {
        assertThat(solve(ITEMS.getBytes(Charset.forName(charset)), "--problem.knapsack.capacity=1")
                        .solution())
                .isEqualTo(List.of("café"));
    }

    @Test
    void saysWhenItGuessesTheEncoding() throws Exception {
        Path file = Files.writeString(folder.resolve("items.csv"), ITEMS, Charset.forName("windows-1252"));

        assertThat(Shipped.harness()
                        .run("evolve", "--problem=knapsack", "--problem.knapsack.file=" + file)
                        .output())
                .contains("as Windows-1252");
    }

    @Test
    void refusesNamesInAnotherCodePage() {
        assertThatThrownBy(() -> solve(ITEMS.replace("café", "палатка").getBytes(Charset.forName("windows-1251"))))
                .hasMessageContaining("UTF-8");
    }

    @Test
    void readsSpacesBetweenThousands() throws Exception {
        assertThat(solve("capacity 2 000\nweight;value\n1 500;1 250,5".getBytes(UTF_8))
                        .best())
                .isEqualTo(1250.5);
    }

    @Test
    void fillsTheKnapsackExactlyWithDecimalWeights() throws Exception {
        assertThat(solve("capacity 0.3\nweight,value\n0.1,1\n0.2,1".getBytes(UTF_8))
                        .best())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            capacity 5/weight,value/1,2/heavy,3 | line 4: the weight must be a plain number of at least 0, not "heavy"
            capacity 5/weight,value/1,-2 | line 3: the value must be
            capacity 5/weight,value/1 | line 3: the value must be
            capacity 5/weight,value/1,5,2 | line 3: there are 3 cells
            capacity 5/weight;value/1.500;2 | line 3: the weight "1.500" is ambiguous
            capacity 5/name,weight,value/a,1,2/Total,1,2 | line 4: "Total" looks like a sum
            capacity 5/name,weight,value/"a/b",1,2 | line 3: a quote is not closed
            capacity lots/weight,value/1,2 | line 1: the capacity must be
            capacity 5/weight,value | line 2: no items
            weight,value/1,2 | gives no capacity
            1,2/3,4 | has no header
            """)
    void namesTheLineAndCauseOfAFault(String lines, String message) {
        assertThatThrownBy(() -> solve(lines.replace('/', '\n').getBytes(UTF_8)))
                .hasMessageContaining("items.csv")
                .hasMessageContaining(message);
    }

    private Result solve(byte[] content, String... more) throws Exception {
        Path file = Files.write(folder.resolve("items.csv"), content);
        Stream<String> usual = Stream.of("--problem=knapsack", "--problem.knapsack.file=" + file, "--generations=5");
        return (Result) Shipped.harness()
                .run("evolve", Stream.concat(usual, Stream.of(more)).toArray(String[]::new))
                .result();
    }
}
