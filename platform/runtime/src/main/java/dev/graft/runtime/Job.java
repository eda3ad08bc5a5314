package dev.graft.runtime;

import dev.graft.settings.bind.Bound;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Service;
import dev.graft.store.revision.Plugin;
import java.util.Set;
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

    /** One call. What it says of its options holds for one that has not asked for help. */
    interface Single extends Job {
        Service command();

        /** Returns the options as they were last bound. */
        Bound options();

        /** Returns the plugins whose code has a part in it. */
        Set<Plugin> plugins();
    }

    /** Runs it on this thread. */
    void run();

    /** Asks it to end, for a reason that its caller is told. */
    void cancel(CallFailure.Kind kind, String reason);

    /** Returns the answer, which comes when the job ends, or a little after it is cancelled if it does not. */
    CompletableFuture<Answer> answer();
}
