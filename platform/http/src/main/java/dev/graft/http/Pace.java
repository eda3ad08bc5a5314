package dev.graft.http;

import java.time.Duration;
import java.util.Optional;

/** Judges whether a body comes quickly enough. Times are those of {@code System.nanoTime}. */
final class Pace {
    private static final int LEAST_PER_SECOND = 1000;
    private static final Duration WINDOW = Duration.ofSeconds(10);
    private static final Duration DEADLINE = Duration.ofMinutes(10);

    private final long start;
    private final boolean limited;
    private long window;
    private long bytes;

    /** @param limited whether it has a deadline too */
    Pace(long start, boolean limited) {
        this.start = start;
        this.limited = limited;
        this.window = start;
    }

    /** Counts what has come, and returns why the rest is not waited for. A quick start earns no slow end. */
    Optional<String> fault(long now, int count) {
        bytes += count;
        if (limited && now - start > DEADLINE.toNanos()) {
            return Optional.of("the body has taken over " + DEADLINE.toMinutes() + " minutes");
        } else if (now - window < WINDOW.toNanos()) {
            return Optional.empty();
        }
        boolean slow = bytes < (now - window) / 1e9 * LEAST_PER_SECOND;
        window = now;
        bytes = 0;
        return slow ? Optional.of("the body comes at under " + LEAST_PER_SECOND + " bytes a second") : Optional.empty();
    }
}
