package dev.graft.runtime.schedule;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import java.util.ArrayList;
import dev.graft.runtime.routing.Timing;
import java.util.Optional;
import static org.assertj.core.api.Assertions.assertThat;
class ProgressTest {
    private final Progress progress = new Progress(new Timing.Every(Duration.ofSeconds(10)), at(3));

    private static Instant at(long second) {
        return Instant.ofEpochSecond(second);
    }

    @Test
    void skipsWhatFallsWithinARun() {
        assertThat(progress.begin(at(9))).isEmpty();
        assertThat(progress.begin(at(10))).contains(at(10));
        assertThat(progress.begin(at(21))).isEmpty();
        progress.end(at(10), Duration.ofSeconds(25));
        assertThat(progress.next()).contains(at(40));
        assertThat(progress.state("s", true).skipped()).isEqualTo(2);
    }

    @Test
    void makesUpForWhatPassedWhileARunWasHeldBack() {
        List<Instant> runs = new ArrayList<>();
        for (Optional<Instant> due = progress.begin(at(10)); due.isPresent(); due = progress.begin(at(35))) {
            runs.add(due.get());
            progress.end(due.get(), Duration.ofMillis(1));
        }
        assertThat(runs).containsExactly(at(10), at(20), at(30));
    }

    @Test
    void runsOnceAfterALongSleep() {
        progress.end(progress.begin(at(3601)).orElseThrow(), Duration.ZERO);
        assertThat(progress.next()).contains(at(3610));
    }

    @Test
    void isAProblemOnlyWhileItKeepsFailing() {
        Stream.of("down", "down", "", "down", "down").forEach(failure -> progress.note(at(0), failure));
        assertThat(progress.problem("s")).isEmpty();
        progress.note(at(0), "down");
        assertThat(progress.problem("s")).contains("the schedule \"s\" has failed 3 times in a row: down");
        progress.note(at(0), "");
        assertThat(progress.problem("s")).isEmpty();
    }
}
