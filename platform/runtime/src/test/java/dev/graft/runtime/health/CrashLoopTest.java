package dev.graft.runtime.health;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrashLoopTest {
    private record Found(String crashed, Set<String> callingHalt) implements CrashLoop.Evidence {}

    /** Each run is its last phase and plugin, and after a slash the plugin in Java's crash report. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    STARTING_PLUGIN a                                 |     |
                    STARTING_PLUGIN a, STARTING_PLUGIN a              |     | a
                    STARTING_PLUGIN a, STARTING_PLUGIN b              |     |
                    STARTING_PLUGIN a, STOPPED -, STARTING_PLUGIN a   |     |
                    STARTING_PLUGIN a, RUNNING a, STARTING_PLUGIN a   |     |
                    STARTING a, STARTING a, YOUNG a, YOUNG a          |     |
                    EXITING a, EXITING a                              | b   | a
                    STARTING -, STARTING -, STARTING -                | b   |
                    EXITING a, STARTING -, EXITING a                  |     | a
                    EXITING a, YOUNG b                                |     |
                    YOUNG a                                           | b   |
                    YOUNG a, YOUNG a                                  | b   | b
                    RUNNING a, RUNNING a                              | b   |
                    STARTING_PLUGIN a, STARTING_PLUGIN a              | b   | b
                    STARTING_PLUGIN a, STARTING_PLUGIN a              | a b | a
                    STARTING_PLUGIN a/b, RUNNING a/b                  | c   | b
                    """)
    void blamesAPluginOnlyForTwoEndsInARowWithEvidence(String runs, String halting, String guilty) throws IOException {
        CrashLoop loop = new CrashLoop(0, "", Map.of());
        for (String run : runs.split(", ", -1)) {
            assertThat(loop.guilty()).isEmpty();
            String[] context = run.split("/", -1);
            String suspect = loop.suspect().isEmpty() ? "-" : loop.suspect();
            loop = CrashLoop.judge(
                    RunMarker.Mark.parse(context[0] + " " + loop.earlyEnds() + " " + suspect + "  \n"),
                    new Found(context.length > 1 ? context[1] : "", words(halting)));
        }
        assertThat(loop.guilty().keySet()).isEqualTo(words(guilty));
    }

    private static Set<String> words(String text) {
        return text == null ? Set.of() : Set.of(text.split(" "));
    }
}
