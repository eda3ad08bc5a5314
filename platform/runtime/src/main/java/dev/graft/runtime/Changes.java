package dev.graft.runtime;

import java.util.function.Consumer;

/** The one way to change what runs. Proposals take turns. */
public interface Changes {
    /**
     * Returns once the proposal is live.
     *
     * @throws Rejection if it is not, and the revision before it serves on
     */
    Outcome propose(Proposal proposal);

    /** Tells of each change that has gone live, on the pipeline's thread. */
    void listen(Consumer<Outcome> listener);
}
