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
        "6181, line 1: this is neither UTF-8 nor Western",
        "efbbbf610ae9, line 2: the file begins as UTF-8",
        "fffe610062, cut short"
    })
    void refusesWhatIsNotText(String hex, String message) {
        assertThatThrownBy(() -> decode(HexFormat.of().parseHex(hex)))
                .isInstanceOf(SettingsException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "é",
                "à",
                "ÄÖÜ",
                "äöüÄÖÜß€",
                "ÆØÅ",
                "áéíóú",
                "éèàç",
                "Größe",
                "ação",
                "Þórður",
                "þú",
                "ÉTÉ",
                "l’été",
                "hääyöaie",
                "€ £ °C ½",
                "€£¥",
                "[µm²]",
                "“a” ‘b’ – c…",
                "„groß“",
                "«\u00A0café\u00A0»",
                "NESCAFÉ® à",
                "¿Qué? ¡Sí!",
                "§aHi§r",
                "pa£$w€rd"
            })
    void readsShortWesternValues(String value) {
        assertThat(decode(amongAscii(value, "windows-1252"))).contains("\nb = " + value + "\n");
        Reading.match(warnings, "201: this is not UTF-8");
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1251 KOI8-R IBM866 ISO-8859-5, да Нет мир кот база файл Привет Москва",
        "windows-1253 ISO-8859-7, ναι Όχι και Αθήνα",
        "GBK Big5, 中文 你好 北京 台北 世界",
        "Shift_JIS EUC-JP ISO-2022-JP, 東京 日本 山田 はい テスト ﾃｽﾄ",
        "EUC-KR ISO-2022-KR, 서울 안녕 오류"
    })
    void refusesOneWordInAnotherScriptsCodePage(String charsets, String words) {
        for (String charset : charsets.split(" ", -1)) {
            for (String word : words.split(" ", -1)) {
                assertThatThrownBy(() -> decode(amongAscii(word, charset)), "%s in %s", word, charset)
                        .hasMessageContaining("line 201: ")
                        .hasMessageEndingWith("save it as UTF-8");
            }
        }
    }

    @Test
    void namesTheCodePageOfASentence() {
        assertThatThrownBy(() -> decode(amongAscii("Добрый день, дорогой друг", "windows-1251")))
                .hasMessageContaining("may be WINDOWS-1251");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Köln", "voilà", "CAFÉ", "5 €", "Łódź", "kΩ", "да", "日本", "😀"})
    void refusesAnyStrayByteInUtf8WithItsLine(String value) {
        byte[] bytes = ("a = " + value + "\n; caf?\n").getBytes(UTF_8);
        for (int stray = 0x80; stray <= 0xFF; stray++) {
            bytes[bytes.length - 2] = (byte) stray;
            assertThatThrownBy(() -> decode(bytes)).hasMessageContaining("line 2: the file is UTF-8 but for a stray");
        }
    }

    @Test
    void readsTheColourCodesOfATerminal() {
        String text = "a = \u001B[1mbold\u001B(B\u001B[m";
        assertThat(decode(text.getBytes(UTF_8))).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({"e4e0, äà, 1", "c3b6e9, Ã¶é, 1", "1b244241, '\u001B$BA', 0"})
    void decodesAsFormerlyWhatItNowRefuses(String hex, String text, int warned) {
        byte[] bytes = HexFormat.of().parseHex("61" + "20" + hex);

        assertThatThrownBy(() -> decode(bytes)).isInstanceOf(SettingsException.class);
        assertThat(Decoder.decodeAsFormerly(bytes, Reading.FILE, warnings)).isEqualTo("a " + text);
        assertThat(warnings).hasSize(warned);
    }

    private static byte[] amongAscii(String value, String charset) {
        return ("a = plain\r\n".repeat(200) + "b = " + value + "\r\nc = 1").getBytes(Charset.forName(charset));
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
