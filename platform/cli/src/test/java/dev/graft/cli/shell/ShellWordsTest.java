package dev.graft.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.OutputStream;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ShellWordsTest {
    @Test
    void splitsAsShDoes() throws Exception {
        Random random = new Random(7);
        String letters = "ab  \t''\"\"\\\\#=";
        List<String> lines = Stream.generate(() -> random.ints(random.nextInt(14), 0, letters.length())
                        .mapToObj(i -> letters.substring(i, i + 1))
                        .collect(Collectors.joining()))
                .filter(line -> !ShellWords.of(line).open())
                .limit(500)
                .toList();
        Process sh = new ProcessBuilder("sh").redirectErrorStream(true).start();
        try (OutputStream script = sh.getOutputStream()) {
            script.write("show() { for word; do printf '<%s>' \"$word\"; done; echo; }\n".getBytes(UTF_8));
            for (String line : lines) {
                script.write(("show " + line + "\n").getBytes(UTF_8));
            }
        }
        assertThat(sh.inputReader(UTF_8).lines())
                .containsExactlyElementsOf(lines.stream()
                        .map(line -> ShellWords.of(line).list().stream()
                                .map(word -> "<" + word + ">")
                                .collect(Collectors.joining()))
                        .toList());
    }

    @Test
    void goesOnAfterAnOpenQuoteOrABackslash() {
        assertThat(List.of("a 'b", "a \"b\\\"", "a \\"))
                .allMatch(line -> ShellWords.of(line).open());
        assertThat(ShellWords.of("a\\\nb 'c\nd' $e * # it's").list()).containsExactly("ab", "c\nd", "$e", "*");
    }
}
