package dev.graft.runtime.pipeline;

import dev.graft.runtime.revision.Draft;
import java.io.IOException;

/**
 * A wish for the next revision.
 *
 * @param origin who wishes it, for the history
 */
public record Proposal(String origin, Mode mode, Edit edit) {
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

    /** Proposes the live revision once more, so that what runs matches it again. */
    static Proposal repair() {
        return new Proposal("repair", Mode.TOLERANT, draft -> {});
    }
}
