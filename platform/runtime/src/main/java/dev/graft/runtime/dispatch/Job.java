package dev.graft.runtime.dispatch;

import dev.graft.settings.json.Json;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a request comes to once it has been checked: one call, or a sweep of them. It must be run. */
public interface Job {
    /** What a job has returned, or else why it has not. */
    record Answer(
            Json.Verbatim result, long revision, @Nullable CallFailure failure) {
        public int status() {
            return failure == null ? 200 : failure.kind().status();
        }
    }

    /** Runs it on this thread. */
    void run();

    /** Asks it to end, for a reason that its caller is told. */
    void cancel(CallFailure.Kind kind, String reason);

    /** Returns the answer, which comes when the job ends, or a little after it is cancelled if it does not. */
    CompletableFuture<Answer> answer();
}
