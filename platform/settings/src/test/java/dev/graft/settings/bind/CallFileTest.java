package dev.graft.settings.bind;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.layers.Flat;
import dev.graft.settings.tree.Setting;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallFileTest {
    private static CallFile read(String path, String lines, boolean admin) {
        return CallFile.read(
                path, lines.replace('~', '\n').getBytes(UTF_8), Path.of("/home/ada"), Set.of("linux", "dev"), admin);
    }

    private static Setting a(CallFile file) {
        return Flat.of(file.layers(), new ArrayList<>(), new ArrayList<>()).get("a");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.ini        | true  | a = Hi ;short                     | Hi ;short     | a.ini, line 1:
            no-extension | true  | a = Hi ;short                     | Hi ;short     | no-extension, line 1:
            a.cfg        | false | a = 1~a = 2                       | 2             | a.cfg, line 2: "a" replaces
            a.properties | true  | a = ${b}!~b = ${c:-x}             | x!            |
            a.config     | true  | a = "${b}"~b = I"1"               | 1             |
            a.properties | true  | a = ${nothing}                    | ${nothing}    | names neither a key
            a.properties | false | a = ${user.home}                  | ${user.home}  | line 1: no ${...}
            a.cfg        | false | graft-run = ${user.home}~a = 1    | 1             | line 1: no ${...}
            a.properties | true  | a = ${b}~b = ${env:HOME}          | ${b}          | line 2: no ${...}
            a.yaml       | true  | a: ${file:token}                  | ${file:token} | line 1: no ${...}
            a.yaml       | true  | a: ${env:A}~graft-run: {}         | ${env:A}      |
            """)
    void readsAsInConfigButGivesAwayNothingOfTheServers(
            String path, boolean admin, String lines, String value, String warning) {
        CallFile file = read(path, lines, admin);
        assertThat(a(file).texts()).containsExactly(value);
        if (warning == null) {
            assertThat(file.warnings()).isEmpty();
        } else {
            assertThat(file.warnings()).singleElement().asString().contains(warning);
        }
    }

    @Test
    void takesOnlyTheDocumentsOfActiveProfiles() {
        CallFile yaml = read("a.yaml", "a: 1~---~spring.profiles: dev~a: 2~---~spring.profiles: prod~a: 3", true);
        assertThat(a(yaml).texts()).containsExactly("2");
        assertThat(yaml.profiles()).containsExactly("dev", "prod");
        assertThat(a(read("a.properties", "a=1~#---~spring.profiles=dev~a=2~#---~spring.profiles=prod~a=3", true))
                        .texts())
                .containsExactly("2");
    }

    @Test
    void startsRelativePathsAtTheFilesFolder() {
        assertThat(a(read("my/a.cfg", "a = x", true)).origin().directory()).isEqualTo(Path.of("/home/ada/my"));
        assertThat(a(read("my/a.ini", "a = x", true)).origin().directory()).isEqualTo(Path.of("/home/ada/my"));
    }

    @Test
    void refusesACycle() {
        assertThatThrownBy(() -> read("a.cfg", "a = ${b}~b = ${a}", true)).hasMessageContaining("cycle");
    }
}
