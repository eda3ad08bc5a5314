package dev.graft.runtime;

import dev.graft.store.revision.Draft;
import java.io.IOException;

/**
 * A wish for the next revision.
 *
 * @param origin who wishes it, for the history
 */
public record Proposal(String origin, Mode mode, Edit edit) {
    /** Stands before a token's name in an origin. */
    public static final String BY = " by ";

    /** What a fault does. */
    public enum Mode {
        /** Any fault rejects the change. */
        STRICT,
        /** The same, but the change stops after its check and nothing that runs is disturbed. */
        DRY_RUN,
        /** A plugin at fault is set aside as failed, and the rest goes live. */
        TOLERANT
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
