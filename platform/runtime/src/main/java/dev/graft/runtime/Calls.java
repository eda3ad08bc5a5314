package dev.graft.runtime;

import dev.graft.access.Rights;
import dev.graft.log.Feed;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The one way to call a command or a verb, and to watch the calls. */
public interface Calls {
    /**
     * The start or the end of a call.
     *
     * @param call a number that the two have in common
     * @param millis how long it ran; null at the start
     * @param status the HTTP status of its answer; null at the start
     * @param strategies each as {@code Interface=name}
     * @param plugins the versions of those that have a part in it, by name
     */
    record Trace(
            Instant time,
            long call,
            String phase,
            String command,
            String token,
            long revision,
            @Nullable Double millis,
            @Nullable Integer status,
            List<String> strategies,
            Map<String, String> plugins) {}

    /** Refuses a name that a token may not use, whether or not it exists. */
    static void requireName(Rights rights, boolean verb, String name) {
        if (!(verb ? rights.mayUse(name) : rights.mayRun(name))) {
            throw CallFailure.forbidden(rights, (verb ? "use " : "run ") + name);
        }
    }

    /**
     * Binds a request's options, waiting while its plugin restarts. The job must then be run.
     *
     * @throws CallFailure if there is no such command, the options are bad, or the token does not allow them
     */
    Job.Single prepare(Request request, Caller caller);

    /** Prepares several requests, each with its caller, on one revision; or none, and throws with all their problems. */
    List<Job.Single> prepareTogether(List<Request> requests, List<? extends Caller> callers);

    /** Counts the running calls of plugins' commands. */
    int runningCommands();

    /** Hears of the answer to a call. */
    @FunctionalInterface
    interface Meter {
        /** Gives the HTTP status of the answer, and when the call began by {@code System.nanoTime}. */
        void called(String command, int status, long start);
    }

    /** Names what counts the calls that their callers do not time. */
    void meter(Meter meter);

    /** Cancels the calls that came with a token. */
    void cancelAllOf(String token, String reason);

    /** Returns the starts and ends of commands' calls, which are made only while someone follows them. */
    Feed<Trace> traces();
}
