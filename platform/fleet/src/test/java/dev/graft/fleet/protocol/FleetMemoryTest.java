package dev.graft.fleet.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class FleetMemoryTest {
    private static final String KEY = "1".repeat(64);
    private static final String NEW_KEY = "2".repeat(64);

    private final FleetMemory memory = FleetMemory.of("shop", Release.EMPTY).after(state(KEY, 4, 5, false));

    private static FleetState state(String key, long live, long last, boolean restored) {
        return new FleetState(key, Release.EMPTY.numbered(live), last, null, restored);
    }

    @Test
    void isAheadOfAnEmptyStateABackupAndWhatAMemberThatKnowsLessHasRestored() {
        FleetChange ended = new FleetChange(
                "",
                Release.EMPTY.numbered(5),
                4,
                Instant.EPOCH,
                "",
                "",
                "a",
                "",
                new RolloutSettings(25, Duration.ZERO, Duration.ZERO, 1),
                false);
        FleetState backupOfATrial =
                state(KEY, 4, 4, false).propose(ended, new TreeMap<>()).state();
        assertThat(List.of(
                        state(NEW_KEY, 0, 0, false),
                        state(KEY, 3, 3, false),
                        state(NEW_KEY, 3, 3, true),
                        backupOfATrial))
                .allMatch(memory::isAheadOf)
                .extracting(state -> memory.restore(state).state())
                .allMatch(state -> state.live().number() == 4
                        && state.next() == 6
                        && state.rollout() == null
                        && !memory.isAheadOf(state));
    }

    @Test
    void followsAFleetThatHasAcceptedAChangeSinceItsLoss() {
        FleetState anew = state(NEW_KEY, 1, 1, false);
        assertThat(memory.isAheadOf(anew)).isFalse();
        assertThat(memory.after(state(NEW_KEY, 9, 9, false)).isAheadOf(state(KEY, 4, 5, false)))
                .as("a backup from before that")
                .isTrue();
    }

    @Test
    void trustsWhatTheLastReleaseLeftRunningOnlyAgainstAnEmptyState() {
        FleetMemory upgraded = FleetMemory.of("shop", Release.EMPTY.numbered(5));
        assertThat(upgraded.isAheadOf(state(KEY, 0, 0, false))).isTrue();
        assertThat(upgraded.isAheadOf(state(KEY, 4, 5, false))).isFalse();
        assertThat(upgraded.after(state(KEY, 5, 5, false)).isAheadOf(state(KEY, 4, 4, false)))
                .isTrue();
    }
}
