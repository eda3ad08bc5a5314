package dev.graft.settings.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Secret;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
    record Result(String name, @Secret String pin, Optional<Path> file, Object counts, double score) {}

    private static JsonObject read(String text) throws IOException {
        return Json.read(text.replace('\'', '"').getBytes(UTF_8));
    }

    @Test
    void writesBackWhatItReads() throws IOException {
        String text = "{\"a\":[4.10,9007199254740993,true,null],\"b\":{\"é\":\"\\n\"}}";
        assertThat(Json.write(read(text).members())).isEqualTo(text);
    }

    @Test
    void writesRecordsWithSecretsMasked() {
        assertThat(Json.write(new Result("a", "MARKER", Optional.of(Path.of("f")), new int[] {1}, Double.NaN)))
                .isEqualTo("{\"name\":\"a\",\"pin\":\"******\",\"file\":\"f\",\"counts\":[1],\"score\":\"NaN\"}");
        assertThat(Json.pretty(Map.of("a", new Json.Verbatim("[1]"))).lines())
                .containsExactly("{", "  \"a\": [1]", "}");
    }

    @Test
    void refusesAValueThatHoldsItself() {
        List<Object> loop = new ArrayList<>();
        loop.add(Optional.of(loop));
        assertThatThrownBy(() -> Json.write(loop)).hasMessageStartingWith("the value cannot be written as JSON");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "[]",
                "{} {}",
                "{'a':MARKER}",
                "{'a':['MARKER'",
                "{'a':1,'a':'MARKER'}",
                "{'a':1e99999999999}"
            })
    void refusesBadInputWithoutQuotingIt(String text) {
        assertThatThrownBy(() -> read(text)).isInstanceOf(IOException.class).hasMessageNotContaining("MARKER");
    }

    @Test
    void readsAbsentMembersAsEmptyAndRefusesOtherTypes() throws IOException {
        JsonObject object = read("{'a':1.5,'b':[{'c':2}]}");
        assertThat(object.texts("x")).isEmpty();
        assertThat(object.objects("b").get(0).number("c")).isEqualTo(2);
        assertThatThrownBy(() -> object.text("a")).hasMessage("\"a\" must be a string");
        assertThatThrownBy(() -> object.number("a")).hasMessage("\"a\" must be a whole number");
    }
}
