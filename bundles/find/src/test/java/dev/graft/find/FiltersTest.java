package dev.graft.find;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FiltersTest extends WithFiles {
    @BeforeEach
    void makeFiles() throws IOException {
        file("a.txt", "");
        file("src/B.TXT", "hello");
        file("src/deep/c.tar.gz", "0123456789");
        Files.setLastModifiedTime(
                file("oldtxt", "Hello"), FileTime.from(Instant.now().minus(Duration.ofDays(10))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            extension --filter.extension.is txt | a.txt src/B.TXT
            extension --filter.extension.is .TAR.gz,md | src/deep/c.tar.gz
            glob --filter.glob.pattern *.{txt,gz} | a.txt src/deep/c.tar.gz
            glob --filter.glob.pattern src/* | src/B.TXT
            glob --filter.glob.pattern src/**/*.* | src/B.TXT src/deep/c.tar.gz
            glob --filter.glob.pattern **/a.txt | a.txt
            size --filter.size.min 5 --filter.size.max 5 | src/B.TXT oldtxt
            size --filter.size.max 0 | a.txt
            age --filter.age.min 9d --filter.age.max 11d | oldtxt
            age --filter.age.max 1d | a.txt src/B.TXT src/deep/c.tar.gz
            content --filter.content.contains hell | src/B.TXT
            content --filter.content.contains HELL --filter.content.ignore-case | src/B.TXT oldtxt
            not --filter.not.of size --filter.not.of.size.min 1 | a.txt
            any --filter.any.of size,age --filter.any.of.size.max 0 --filter.any.of.age.min 1d | a.txt oldtxt
            size --filter extension --filter.size.min 1 --filter.extension.is txt | src/B.TXT
            """)
    void listsWhatPasses(String flags, String expected) throws Exception {
        assertThat(found(("--filter " + flags).split(" "))).containsExactlyInAnyOrder(expected.split(" "));
    }

    @Test
    void usesOneFilterTwiceFromTheSettings() throws Exception {
        harness.settings("find.yaml", """
                filter:
                  - glob: {pattern: "src/**"}
                  - glob: {pattern: "*.gz"}
                """);
        assertThat(found()).containsExactly("src/deep/c.tar.gz");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            extension | at least one extension
            any | at least one filter
            glob --filter.glob.pattern [a | Missing
            size --filter.size.min 2 --filter.size.max 1 | must not be less
            age --filter.age.min 2d --filter.age.max 1d | must not be less
            content --filter.content.contains x --filter.content.encoding ?? | unknown encoding
            """)
    void rejectsBadParametersBeforeTheSearch(String flags, String message) {
        assertThatThrownBy(() -> run(("--filter " + flags).split(" ")))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message);
    }
}
