package dev.graft.runtime;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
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

    /** Returns the changes that are on probation, oldest first. */
    List<? extends Probation> probations();

    /** The time after a change's switch in which failing calls undo it. */
    interface Probation {
        /** How it has ended. A change has {@code FAILED} if it should have been undone, and could not be. */
        enum Verdict {
            PASSED,
            UNDONE,
            FAILED,
            INTERRUPTED
        }

        /** A verdict, with what the change was charged with; that is empty if there was nothing. */
        record Ending(Verdict verdict, String sentence, String evidence) {
            public String text() {
                return evidence.isEmpty()
                        ? sentence
                        : sentence + "\n" + evidence.indent(2).stripTrailing();
            }
        }

        /**
         * The finished calls of one command, schedule or servlet.
         *
         * @param isNew whether it has no earlier version, so that its failures are only reported
         */
        record Figures(String name, long calls, long failures, long callsBefore, long failuresBefore, boolean isNew) {
            @Override
            public String toString() {
                return String.format(Locale.ROOT, "%s failed %,d of %,d calls, ", name, failures, calls)
                        + (isNew
                                ? "and is new"
                                : String.format(Locale.ROOT, "against %,d of %,d before", failuresBefore, callsBefore));
            }
        }

        long revision();

        Instant until();

        /** Returns those of all that the change has touched. */
        List<Figures> figures();

        CompletableFuture<Ending> ending();

        /** Ends it without a verdict, for whoever takes the change back. */
        void interrupt();
    }
}
