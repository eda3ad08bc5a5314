package dev.graft.admin.change;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.CommandException;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Changes;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.VerbCall;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A change on probation, as verbs show it. */
record ProbationView(long revision, Instant until, List<Changes.Probation.Figures> touched) {
    private static final int MOST_SHOWN = 5;
    private static final long LOOK_MILLIS = 250;

    static ProbationView of(Changes.Probation probation) {
        return new ProbationView(probation.revision(), probation.until(), probation.figures());
    }

    /** Shows how a probation goes until it ends, and fails the call unless the change has passed. */
    static void await(Changes.Probation probation, Duration length, Call call) {
        VerbCall.of(call)
                .remark("revision " + probation.revision() + " is on probation for " + ServerSettings.words(length));
        Changes.Probation.Ending ending = null;
        long shown = 0;
        while (ending == null) {
            if (call.cancelled()) {
                throw new CommandException(
                        "the probation of revision " + probation.revision() + " goes on; see graft status");
            }
            ProbationView view = of(probation);
            long left =
                    Math.max(0, Duration.between(Instant.now(), view.until()).toSeconds());
            call.progress(Math.max(0, length.toSeconds() - left), Math.max(1, length.toSeconds()));
            long failures = view.touched().stream()
                    .mapToLong(Changes.Probation.Figures::failures)
                    .sum();
            if (failures > 2 * shown) {
                shown = failures;
                VerbCall.of(call).remark(Text.plain(view.evidence("; ")));
            }
            ending = probation
                    .ending()
                    .copy()
                    .completeOnTimeout(null, LOOK_MILLIS, TimeUnit.MILLISECONDS)
                    .join();
        }
        if (ending.verdict() != Changes.Probation.Verdict.PASSED) {
            throw new CallFailure(CallFailure.Kind.REJECTED, ending.text());
        }
        call.out().println(ending.text() + ": " + Text.plain(of(probation).evidence("; ")));
    }

    private String evidence(String between) {
        return touched.stream()
                .filter(one -> one.calls() > 0)
                .sorted(Comparator.comparingLong(Changes.Probation.Figures::failures)
                        .reversed())
                .limit(MOST_SHOWN)
                .map(Object::toString)
                .reduce((some, next) -> some + between + next)
                .orElse("no call has finished");
    }

    @Override
    public String toString() {
        return "revision " + revision + ", until " + until.truncatedTo(ChronoUnit.SECONDS) + "\n  " + evidence("\n  ");
    }
}
