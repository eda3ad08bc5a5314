package dev.graft.runtime.schedule;

import dev.graft.runtime.Schedules;
import dev.graft.runtime.routing.Timing;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How far one schedule has come. It reads no clock, and its scheduler's lock guards it. */
final class ScheduleRuns {
    static final int MOST_FAILURES = 3;

    // After a longer gap, such as a machine's sleep, the times in between are not made up for.
    private static final Duration MOST_BEHIND = Duration.ofMinutes(2);
    private static final int MOST_COUNTED = 1000;

    private Timing timing;
    private Instant next;
    private boolean running;
    private @Nullable Instant last;
    private String outcome = "";
    private int failures;
    private long runs;
    private long skipped;

    ScheduleRuns(Timing timing, Instant now) {
        this.timing = timing;
        this.next = timing.after(now);
    }

    /** Takes the timing that the settings have now. The same one keeps its next run. */
    void follow(Timing wanted, Instant now) {
        if (!wanted.equals(timing)) {
            timing = wanted;
            next = timing.after(now);
        }
    }

    /** Returns when to look at it again; nothing while it runs. */
    Optional<Instant> next() {
        return running ? Optional.empty() : Optional.of(next);
    }

    /** Begins a run if one is due and none is running, and returns the time that it is for. */
    Optional<Instant> begin(Instant now) {
        if (running || next.isAfter(now)) {
            return Optional.empty();
        }
        Instant due = next;
        running = true;
        next = timing.after(due.plus(MOST_BEHIND).isBefore(now) ? now : due);
        return Optional.of(due);
    }

    /**
     * Ends a run. The times that fell within its own work are skipped. Those that passed while a change held it back are
     * still due, so a swap loses none.
     */
    void end(Instant due, Duration worked) {
        running = false;
        Instant until = due.plus(worked);
        for (int i = 0; !next.isAfter(until); i++) {
            skipped++;
            next = timing.after(i < MOST_COUNTED ? next : until);
        }
    }

    /** Notes a run's outcome, and tells whether it is the first failure in a row. */
    boolean note(Instant began, String failure) {
        last = began;
        runs++;
        outcome = failure.isEmpty() ? "ok" : failure;
        failures = failure.isEmpty() ? 0 : failures + 1;
        return failures == 1;
    }

    /** Forgets its failures, since its line is another now or another member has run it. */
    void forgive() {
        failures = 0;
    }

    Optional<String> problem(String name) {
        return failures < MOST_FAILURES
                ? Optional.empty()
                : Optional.of(
                        "the schedule \"%s\" has failed %s times in a row: %s".formatted(name, failures, outcome));
    }

    Schedules.State state(String name, boolean active) {
        return new Schedules.State(name, active ? next : null, running, last, outcome, runs, skipped);
    }
}
