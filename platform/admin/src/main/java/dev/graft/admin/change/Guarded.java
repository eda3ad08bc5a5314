package dev.graft.admin.change;

import dev.graft.api.Help;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import java.util.Optional;

/** The options of a verb that changes something. */
interface Guarded {
    String HELP = "Reject the change unless this revision is live.";

    Optional<Long> ifRevision();

    /** Returns what a change of the revision is judged by. */
    default Proposal.Scrutiny scrutiny() {
        return Proposal.Scrutiny.USUAL;
    }

    /** Rejects the change if another revision is live. On the pipeline's thread, none can come between this and the change. */
    default void check(Server server) {
        Revision live = server.live().revision();
        if (ifRevision().isPresent() && ifRevision().get() != live.number()) {
            throw new Rejection(Fault.of("--if-revision asks for revision %s, but %s is live (%s: %s)"
                    .formatted(ifRevision().get(), live.number(), live.origin(), live.summary())));
        }
    }

    /** Does the same for a verb that makes no proposal of its own. */
    default void require(Server server) {
        try {
            check(server);
        } catch (Rejection e) {
            throw new CallFailure(CallFailure.Kind.REJECTED, e.reason() + "; nothing was changed");
        }
    }

    /** The options of one that has no others. */
    record Only(@Help(HELP) Optional<Long> ifRevision) implements Guarded {}
}
