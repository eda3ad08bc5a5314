package dev.graft.runtime;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The commands that the server runs by the clock. */
public interface Schedules {
    /** The PID of their settings. */
    String PID = "graft.schedules";

    /**
     * One schedule, since the server's start.
     *
     * @param next null while it has no command, or the server runs no schedules
     * @param last when its last finished run began
     * @param outcome {@code ok}, or why that run failed; empty if there was none
     * @param skipped how many times it was due while its last run had not ended
     */
    record State(
            String name,
            @Nullable Instant next,
            boolean running,
            @Nullable Instant last,
            String outcome,
            long runs,
            long skipped) {}

    /** Decides among the members of a fleet which one runs a schedule. */
    @FunctionalInterface
    interface Turns {
        /** Those of a server on its own. */
        Turns ALONE = (schedule, due) -> Optional.of(() -> {});

        /** Returns what to close after the run; nothing if another member has this turn, or is still at an earlier one. */
        Optional<AutoCloseable> claim(String schedule, Instant due) throws Exception;
    }

    List<State> states();

    void share(Turns turns);
}
