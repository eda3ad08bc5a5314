package dev.graft.runtime;

import dev.graft.store.revision.Draft;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;

/**
 * A wish for the next revision.
 *
 * @param origin who wishes it, for the history
 * @param guard throws a {@link Rejection} once the wish no longer stands. It runs last just before the revision is stored
 */
public record Proposal(String origin, Mode mode, Edit edit, Scrutiny scrutiny, Runnable guard) {
    /** Stands before a token's name in an origin. */
    public static final String BY = " by ";

    /** The origin of a revision that undoes a change which has failed its probation. */
    public static final String UNDO = "probation";

    public Proposal(String origin, Mode mode, Edit edit) {
        this(origin, mode, edit, Scrutiny.USUAL);
    }

    public Proposal(String origin, Mode mode, Edit edit, Scrutiny scrutiny) {
        this(origin, mode, edit, scrutiny, () -> {});
    }

    /**
     * How a strict change is judged by its behaviour.
     *
     * @param checks whether it must pass the smoke checks
     * @param probation takes the place of the setting
     * @param soak whether the checks must hold throughout the probation, and a restart within it undoes the change
     */
    public record Scrutiny(boolean checks, Optional<Duration> probation, boolean soak) {
        public static final Scrutiny USUAL = new Scrutiny(true, Optional.empty(), false);
        public static final Scrutiny CHECKS_ONLY = new Scrutiny(true, Optional.of(Duration.ZERO), false);
        public static final Scrutiny NONE = new Scrutiny(false, Optional.of(Duration.ZERO), false);
    }

    /** What a fault does. */
    public enum Mode {
        /** Any fault rejects the change. */
        STRICT,
        /** The same, but the change stops after its check and nothing that runs is disturbed. */
        DRY_RUN,
        /** A dry run in which no new version starts, so that it ends once those are resolved. */
        RESOLVE_ONLY,
        /** A plugin at fault is set aside as failed, and the rest goes live. */
        TOLERANT;

        public boolean isDry() {
            return this == DRY_RUN || this == RESOLVE_ONLY;
        }
    }

    /** Edits the live revision into the next, on the pipeline's thread. It may throw a {@link Rejection}. */
    @FunctionalInterface
    public interface Edit {
        void apply(Draft draft) throws IOException;
    }

    /** Returns the origin of what a token, if it is not empty, asks for. */
    public static String origin(String verb, String token) {
        return token.isEmpty() ? verb : verb + BY + token;
    }

    /** Proposes the stored revision as it is. */
    public static Proposal start() {
        return new Proposal("start", Mode.TOLERANT, draft -> {});
    }

    /** Proposes the live revision once more, so that what runs matches it again. */
    public static Proposal repair() {
        return new Proposal("repair", Mode.TOLERANT, draft -> {});
    }
}
