package dev.graft.settings.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DecodingTest {
    private static final String TEXT = "city = Köln €\nb = 日本 😀\n";

    private final List<Problem> warnings = new ArrayList<>();

    private String decode(byte[] bytes) {
        return Format.decode(bytes, Reading.FILE, warnings);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsUnicodeWithOrWithoutMarkAndWithAnyLineBreak(String encoding) {
        for (String mark : List.of("", "\uFEFF", "\uFEFF\uFEFF")) {
            for (String lineBreak : List.of("\n", "\r\n", "\r")) {
                assertThat(decode((mark + TEXT.replace("\n", lineBreak)).getBytes(Charset.forName(encoding))))
                        .isEqualTo(TEXT);
            }
        }
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-32LE", "UTF-32BE"})
    void readsUtf32WithMark(String encoding) {
        assertThat(decode(("\uFEFF" + TEXT).getBytes(Charset.forName(encoding))))
                .isEqualTo(TEXT);
    }

    @Test
    void dropsTheMarksOfJoinedFiles() {
        assertThat(decode("\uFEFFa\n\uFEFFb".getBytes(UTF_8))).isEqualTo("a\nb");
    }

    @Test
    void fallsBackToWindows1252WithWarning() {
        assertThat(decode("a\r\nKöln €".getBytes(Charset.forName("windows-1252"))))
                .isEqualTo("a\nKöln €");
        Reading.match(warnings, "2: this is not UTF-8");
    }

    @ParameterizedTest
    @CsvSource({
        "504b03041400080808000000, binary",
        "613d310a00000000, binary",
        "e9010203, binary",
        "6181, unknown encoding",
        "efbbbf610ae9, line 2: the file begins as UTF-8",
        "fffe610062, cut short"
    })
    void refusesWhatIsNotText(String hex, String message) {
        assertThatThrownBy(() -> decode(HexFormat.of().parseHex(hex)))
                .isInstanceOf(SettingsException.class)
                .hasMessageContaining(message);
    }

    @Test
    void refusesOneByteOverTheSizeLimit() {
        assertThat(decode("a".repeat(Format.MAX_BYTES).getBytes(UTF_8)).length())
                .isEqualTo(Format.MAX_BYTES);
        assertThatThrownBy(() -> decode(new byte[Format.MAX_BYTES + 1])).hasMessageContaining("larger than 16 MB");
    }

    @Test
    void readsEmptyAndCommentOnlyFilesAsEmptyInEveryFormat() {
        for (Format format : Format.values()) {
            for (String text :
                    List.of("", "\uFEFF", "\n \n", format == Format.CFG_JSON ? "// nothing\n" : "# nothing\n")) {
                new Reading(format).gives(text, "{}");
            }
        }
    }
}
