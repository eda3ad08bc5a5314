package dev.graft.evolve.neuro.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.CommandException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b,kind\n1.5,1200,é\n-2,0.25,y\n",
                "\uFEFFa;b;kind\r\n1,5;1.200;é\r\n-2;0,25;y\r\n",
                "sep=;\nKind;;\n;;\n A ;B;Kind;\n1,5;1 200;é;\n\u22122;2,5E-1;y;",
                "a\tb\tkind\r1.5\t1,200\té\r-2\t.25\ty",
                "Flowers, 1936\n\"a\",\"b\",\"kind\"\n\"1,5\",\"1200\",\"é\"\n\"-2\",\"0,25\",\"y\"\n",
            })
    void readsTheSameValuesFromEachDialect(String text) throws Exception {
        Table table = table(text.getBytes(UTF_8));

        assertThat(table.numbers(List.of("a", "b"), Optional.empty()))
                .containsExactly(new double[] {1.5, 1200}, new double[] {-2, 0.25});
        assertThat(table.rows().get(0).cell(table.column("kind"))).isEqualTo("é");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "windows-1252"})
    void readsTheEncodingsOfSpreadsheets(String charset) throws Exception {
        assertThat(table("a,kind\n1,é".getBytes(Charset.forName(charset)))
                        .rows()
                        .get(0)
                        .cell(1))
                .isEqualTo("é");
    }

    @ParameterizedTest
    @CsvSource({"windows-1251, да", "windows-1253, ναι", "GBK, 北京", "Shift_JIS, 東京", "ISO-2022-JP, 東京"})
    void refusesAnotherScriptsCodePage(String charset, String word) {
        assertThatThrownBy(() -> table(("a,kind\r\n1,x\r\n2," + word).getBytes(Charset.forName(charset))))
                .hasMessageContaining("data.csv, line 3: ")
                .hasMessageEndingWith("save it as UTF-8");
    }

    @Test
    void keepsUtf8ThatHoldsAReplacementCharacter() throws Exception {
        assertThat(table("a,kind\n\uFFFD,é".getBytes(UTF_8)).cells(1)).containsExactly("é");
    }

    @Test
    void saysWhatItSkipped() throws Exception {
        Table table = table("Survey\n\na,who,kind\n1,Ann,x\n,Bo,y\nNA,Cy,y\n".getBytes(UTF_8));

        assertThat(table.numbers(List.of("a"), Optional.empty()).get(1)[0]).isNaN();
        assertThat(table.notes())
                .containsExactly(
                        "skipped line 2: blank",
                        "skipped line 1: above the header",
                        "took the training mean on lines 5, 6: no \"a\"");
    }

    @Test
    void takesTheDecimalMarkThatItIsGiven() throws Exception {
        assertThat(table("a;kind\n1,200;x".getBytes(UTF_8)).numbers(List.of("a"), Optional.of(DecimalMark.COMMA)))
                .containsExactly(new double[] {1.2});
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a,kind/1,x/1.o,y | line 3: "a" must be a number, not "1.o"
            a;kind/1,5;x/1.5;y | line 3: "a" must be a number with a decimal comma
            a;kind/7;x/1,200;y | line 3: "1,200" may be a fraction or thousands
            a,kind/1,x/1,5,y | line 3: there are 3 cells, but the header has 2
            a,kind/1,"x/2,y/3,y | line 2: a quote is opened and never closed
            a,a,kind/1,2,x | line 1: two columns are named "a"
            a,sort/1,x | line 1: there is no column "kind" among a, sort
            / | is empty
            """)
    void namesTheLineAndCauseOfAFault(String lines, String message) {
        assertThatThrownBy(
                        () -> table(lines.replace('/', '\n').getBytes(UTF_8)).numbers(List.of("a"), Optional.empty()))
                .isInstanceOf(CommandException.class)
                .hasMessageContaining("data.csv")
                .hasMessageContaining(message);
    }

    private Table table(byte[] content) throws IOException {
        return new Table(Files.write(folder.resolve("data.csv"), content), List.of("kind"));
    }
}
