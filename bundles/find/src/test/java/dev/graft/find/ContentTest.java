package dev.graft.find;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentTest extends WithFiles {
    private static final String[] CAFE = {"--filter", "content", "--filter.content.contains", "café noir"};

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-8, false",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "UTF-16BE, false",
        "UTF-32LE, true",
        "UTF-32BE, true"
    })
    void readsTheEncodingThatAFileShows(Charset encoding, boolean marked) throws Exception {
        Files.writeString(folder.resolve("x"), (marked ? "\ufeff" : "") + "un café noir", encoding);
        assertThat(found(CAFE)).containsExactly("x");
    }

    @Test
    void findsOtherSpellingsAcrossTheEndOfAChunk() throws Exception {
        for (int before = 8180; before < 8195; before++) {
            file("x" + before, "-".repeat(before) + "cafe\u0301\u00a0noir");
        }
        assertThat(found(CAFE)).hasSize(15);
    }

    @Test
    void treatsAllLineBreaksAlike() throws Exception {
        file("x", "one\r\ntwo");
        assertThat(found("--filter", "content", "--filter.content.contains", "one\ntwo"))
                .containsExactly("x");
    }

    @Test
    void findsCurlyPunctuationByItsPlainForm() throws Exception {
        file("x", "“it’s” – so");
        assertThat(found("--filter", "content", "--filter.content.contains", "\"it's\" - so"))
                .containsExactly("x");
    }

    @Test
    void asksForTheCodePageOnlyWhenItMatters() throws Exception {
        Files.writeString(folder.resolve("x"), "café noir", ISO_8859_1);
        Files.write(folder.resolve("binary"), new byte[] {0, 0, -1, -2, -3});
        assertThat(run(CAFE).warnings()).singleElement().asString().contains("not UTF-8", "encoding");
        assertThat(found("--filter", "content", "--filter.content.contains", "noir"))
                .containsExactly("x");
        harness.settings("find.ini", "filter.content.encoding = windows-1252");
        assertThat(found(CAFE)).containsExactly("x");
    }
}
