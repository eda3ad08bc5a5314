package dev.graft.runtime.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.routing.Timing;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScheduleRunsTest {
    private final ScheduleRuns runs = new ScheduleRuns(new Timing.Every(Duration.ofSeconds(10)), at(3));

    private static Instant at(long second) {
        return Instant.ofEpochSecond(second);
    }

    @Test
    void skipsWhatFallsWithinARun() {
        assertThat(runs.begin(at(9))).isEmpty();
        assertThat(runs.begin(at(10))).contains(at(10));
        assertThat(runs.begin(at(21))).isEmpty();
        runs.end(at(10), Duration.ofSeconds(25));
        assertThat(runs.next()).contains(at(40));
        assertThat(runs.state("s", true).skipped()).isEqualTo(2);
    }

    @Test
    void makesUpForWhatPassedWhileARunWasHeldBack() {
        List<Instant> made = new ArrayList<>();
        for (Optional<Instant> due = runs.begin(at(10)); due.isPresent(); due = runs.begin(at(35))) {
            made.add(due.get());
            runs.end(due.get(), Duration.ofMillis(1));
        }
        assertThat(made).containsExactly(at(10), at(20), at(30));
    }

    @Test
    void runsOnceAfterALongSleep() {
        runs.end(runs.begin(at(3601)).orElseThrow(), Duration.ZERO);
        assertThat(runs.next()).contains(at(3610));
    }

    @Test
    void isAProblemOnlyWhileItKeepsFailing() {
        Stream.of("down", "down", "", "down", "down").forEach(failure -> runs.note(at(0), failure));
        assertThat(runs.problem("s")).isEmpty();
        runs.note(at(0), "down");
        assertThat(runs.problem("s")).contains("the schedule \"s\" has failed 3 times in a row: down");
        runs.note(at(0), "");
        assertThat(runs.problem("s")).isEmpty();
    }
}
