package dev.graft.fleet.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class RecordsTest {
    private static final String HASH = "ab".repeat(32);
    private static final String RELEASE = """
            {"number": 4, "files": {"a.ini": "%1$s"}, "broughtBy": {"b@1.0.0": ["c"]}, "maven": {"%1$s": "g:b:1"},
             "plugins": {"b@1.0.0": {"name": "b", "version": "1.0.0", "sha": "%1$s", "library": true}}}""".formatted(HASH);
    private static final String MOTION = """
            {"id": "x", "release": %s, "base": 3, "time": "2026-01-01T00:00:00Z", "verb": "fleet apply", "token": "t",
             "member": "a", "summary": "s", "dryRun": true,
             "pace": {"batchPercent": 25, "soak": "PT2S", "timeout": "PT2M", "copies": 2}}""".formatted(RELEASE);
    private static final String STATE = """
            {"key": "%s", "live": %s, "last": 4, "rollout": {"motion": %s, "phase": "UNDOING", "leader": "a",
             "canary": "b", "upTo": "c", "batch": ["c"], "reason": "r"}}""".formatted(HASH, RELEASE, MOTION);
    private static final String ENDING = """
            {"motion": %s, "outcome": "UNDONE", "reason": "r", "members": 3}""".formatted(MOTION);
    private static final String REPORT = """
            {"address": "h:1", "revision": 3, "faults": ["f"], "overrides": ["o"],
             "answer": {"number": 4, "phase": "CHECKING", "refusal": "no"}}""";

    private static byte[] node(int format, String value) {
        return ("{\"format\": " + format + ", \"value\": " + value + "}").getBytes(UTF_8);
    }

    @Test
    void readsAndWritesFormatOne() throws IOException {
        Map<String, Function<JsonObject, Record>> readers =
                Map.of(STATE, RecordJson::state, ENDING, RecordJson::result, REPORT, RecordJson::report);
        for (String text : readers.keySet()) {
            assertThat(Json.read(RecordJson.write(RecordJson.read(node(1, text), readers.get(text)))))
                    .isEqualTo(Json.read(node(1, text)));
        }
    }

    @Test
    void refusesNewerFormatAndHashThatIsAPath() {
        assertThatIOException()
                .isThrownBy(() -> RecordJson.read(node(2, STATE), RecordJson::state))
                .withMessage("has the format 2, which needs a newer Graft");
        assertThatIOException()
                .isThrownBy(() -> RecordJson.read(
                        node(1, STATE.replace("\"a.ini\": \"" + HASH, "\"a.ini\": \"../token")), RecordJson::state))
                .withMessageContaining("malformed hash");
    }

    @Test
    void tellsOfDamageInWords() {
        Random random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 3000; i++) {
            byte[] data = node(1, STATE);
            data[random.nextInt(data.length)] = (byte) "\"{}[]:,-19aZ. ".charAt(random.nextInt(14));
            try {
                RecordJson.read(data, RecordJson::state);
            } catch (IOException e) {
                assertThat(e).hasMessageMatching("(?s)is damaged: .*|has the format .*");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(1000);
    }

    @Test
    void keepsAnyReportSmall() {
        for (String unit : List.of("\u0001", "\u20ac", "\ud83d\ude00", "\"")) {
            String text = unit.repeat(5000);
            List<String> texts = Collections.nCopies(100, text);
            MemberReport report = new MemberReport(
                    "h".repeat(260),
                    "c".repeat(400),
                    1,
                    new MemberReport.Answer(1, Rollout.Phase.ROLLING, text),
                    texts,
                    texts);
            assertThat(RecordJson.write(report)).hasSizeLessThan(16 << 10);
            assertThat(report.overrides()).endsWith("and 81 more");
        }
    }
}
