package dev.graft.settings.layers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.tree.Trees;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files with several documents, as Spring has them. */
class DocumentsTest {
    private static Settings read(String path, String text, String... profiles) {
        Source source = new Source(Slot.of(path).orElseThrow(), path, "", "");
        return new Settings(
                        Path.of("config"),
                        Stream.concat(Stream.of("linux"), Stream.of(profiles)).toList())
                .next(
                        List.of(source),
                        Map.of(),
                        Set.of(),
                        any -> text.replace('~', '\n').getBytes(UTF_8));
    }

    private static String values(Settings settings) {
        assertThat(settings.of("t").problems()).isEmpty();
        return settings.of("t").flat().values().stream()
                .map(one -> one.key() + "=" + one.value())
                .collect(joining(" "));
    }

    @Test
    void mergesInOrder() {
        assertThat(values(read("t.yml", "a: {x: 1, y: 1}~l: [1, 2]~---~a.y: 2~l: [3]~---~b: 3")))
                .isEqualTo("a.x=1 a.y=2 l=[3] b=3");
        assertThat(values(read("t.properties", "a=1~#---~spring.config.activate.on-profile=p~a=2~#---~b=3")))
                .isEqualTo("a=1 b=3");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            spring.config.activate.on-profile: a                  ; a   ; b
            spring: {config: {activate: {on-profile: a}}}         ; a   ; b
            spring.config: {activate.onProfile: [c, a]}           ; a   ; b
            spring.profiles: c, a                                 ; a   ; b
            spring: {profiles: '!a'}                              ; b   ; a
            spring.config.activate.on-profile: a & (b | c)        ; a c ; a
            spring.config.activate.on-profile: default            ;     ; a
            spring.config.activate.on-profile: linux & !a         ;     ; a
            """)
    void countsADocumentOnlyUnderItsProfiles(String condition, String on, String off) {
        String text = "port: 1~---~" + condition + "~port: 2";
        assertThat(values(read("t.yml", text, on == null ? new String[0] : on.split(" ", -1))))
                .isEqualTo("port=2");
        assertThat(values(read("t.yml", text, off))).isEqualTo("port=1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "spring.config.activate.on-cloud-platform: kubernetes",
                "spring: {config: {activate: {}}}",
                "spring.profiles:",
                "spring.profiles: a & b | c",
                "spring.profiles: (a",
                "spring.profiles: a b",
                "spring.profiles: ${env}",
                "spring.profiles: 'a, !b'",
                "spring.profiles: a~spring.config.activate.on-profile: b"
            })
    void refusesAConditionThatItCannotJudge(String condition) {
        assertThat(read("t.yml", "a: 1~---~" + condition).of("t").problems())
                .singleElement()
                .asString()
                .contains("line 3: the document's condition cannot be judged");
    }

    @Test
    void aCallCanSwitchADocumentOnButNotOff() {
        Settings settings = read(
                "t.yml",
                "a: 1~spring.profiles.active: p~---~spring.profiles: p & q~a: 2~---~spring.profiles: '!r'~a: 3");
        assertThat(settings.of("t").warnings())
                .singleElement()
                .asString()
                .contains("line 2: this makes no profile active");
        assertThat(settings.profiles("t", List.of("p"))).isEmpty();
        assertThat(settings.profiles("t", List.of("p", "q")))
                .extracting(Trees::plain)
                .containsExactly(Map.of("a", "2"));
        assertThatThrownBy(() -> settings.profiles("t", List.of("r")))
                .hasMessageContaining("line 8: --profile would switch this document off");
    }
}
