package dev.graft.settings.bind;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Trees;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallFileTest {
    private static Document read(String path, String text) {
        return CallFile.read(path, text.getBytes(UTF_8), Path.of("/home/ada"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.ini        | a = Hi ;short               | Hi ;short      | a.ini, line 1:
            no-extension | a = Hi ;short               | Hi ;short      | no-extension, line 1:
            my/a.cfg     | a = 1~a = 2                 | 2              | my/a.cfg, line 2: "a" replaces the value on line 1
            a.properties | a = ${b}!~b = ${c}~c = $1   | $1!            |
            a.properties | a = $${b}~b = 1             | ${b}           |
            a.properties | a = ${nothing}              | ${nothing}     | names neither a key
            a.properties | a = ${user.home}            | ${user.home}   | a.properties, line 1: a ${...} stays as it is
            a.properties | a = ${b}~b = ${env:HOME}    | ${env:HOME}    | a.properties, line 2: a ${...} stays as it is
            a.yaml       | a: ${file:token}            | ${file:token}  | a.yaml, line 1: a ${...} stays as it is
            a.yaml       | a: x~graft-run:~  out: ${env:HOME} | x       |
            """)
    void readsAsInConfigButRefersToNothingOfTheServers(String path, String lines, String value, String warning) {
        Document document = read(path, lines.replace('~', '\n'));
        assertThat(((Map<?, ?>) Trees.plain(document.root())).get("a")).isEqualTo(value);
        if (warning == null) {
            assertThat(document.warnings()).isEmpty();
        } else {
            assertThat(document.warnings().toString()).contains(warning);
        }
    }

    @Test
    void keepsTheFilesFolderAndASecretsMark() {
        Node.Scalar url = (Node.Scalar) read("my/a.cfg", "url = x:${password}\npassword = hunter2")
                .root()
                .entries()
                .get(0)
                .value();
        assertThat(url.origin().directory()).isEqualTo(Path.of("/home/ada/my"));
        assertThat(url.marks()).contains(Node.Mark.SECRET);
    }

    @Test
    void refusesReferencesWithoutEnd() {
        assertThatThrownBy(() -> read("a.cfg", "a = ${b}\nb = ${a}")).hasMessageContaining("cycle");
        String doubling = IntStream.range(0, 40)
                .mapToObj(i -> "k" + i + " = ${k" + (i + 1) + "}${k" + (i + 1) + "}\n")
                .collect(Collectors.joining());
        assertThatThrownBy(() -> read("a.cfg", doubling + "k40 = x")).hasMessageContaining("16 MB");
    }
}
