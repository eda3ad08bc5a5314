package dev.graft.runtime.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.graft.runtime.plan.VersionState.Event;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class VersionStateTest {
    @ParameterizedTest
    @CsvSource(nullValues = "-", textBlock = """
            # state,   HALT,      TAKE_OUT,  KEEP,   SWITCH,   REMOVE
            STAGED,    REFUSED,   -,         -,      LIVE,     GONE
            REFUSED,   REFUSED,   -,         -,      HALTED,   GONE
            LIVE,      HALTED,    OUTGOING,  LIVE,   LIVE,     -
            HALTED,    HALTED,    DISPLACED, HALTED, HALTED,   -
            OUTGOING,  DISPLACED, OUTGOING,  LIVE,   DRAINING, -
            DISPLACED, DISPLACED, DISPLACED, HALTED, DRAINING, -
            DRAINING,  DRAINING,  -,         -,      DRAINING, GONE
            GONE,      GONE,      -,         -,      GONE,     GONE
            """)
    void followsTheTableAndRefusesTheRest(
            VersionState state,
            VersionState halted,
            VersionState takenOut,
            VersionState kept,
            VersionState switched,
            VersionState removed) {
        assertTransition(state, Event.HALT, halted);
        assertTransition(state, Event.TAKE_OUT, takenOut);
        assertTransition(state, Event.KEEP, kept);
        assertTransition(state, Event.SWITCH, switched);
        assertTransition(state, Event.REMOVE, removed);
    }

    private static void assertTransition(VersionState state, Event event, VersionState expected) {
        if (expected == null) {
            assertThatIllegalStateException()
                    .isThrownBy(() -> state.after(event))
                    .withMessage("a version that is " + state + " cannot " + event);
        } else {
            assertThat(state.after(event)).as("%s after %s", state, event).isEqualTo(expected);
            assertThat(expected.after(event)).as("%s once more", event).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @EnumSource
    void isExactlyOneOfStagedLiveAndRetired(VersionState state) {
        assertThat(List.of(state.isStaged(), state.isLive(), state.isRetired())).containsOnlyOnce(true);
    }

    @Test
    void takesCallsOnlyUntilItIsStoppedOrRetired() {
        assertThat(Arrays.stream(VersionState.values()).filter(state -> !state.isHalted()))
                .containsExactly(VersionState.STAGED, VersionState.LIVE, VersionState.OUTGOING);
    }
}
