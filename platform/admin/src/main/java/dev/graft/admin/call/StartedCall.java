package dev.graft.admin.call;

import dev.graft.access.Tokens;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Job;
import dev.graft.settings.json.Json;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One call that no client waits for, and what it has said so far. Once it has ended it holds nothing of a plugin's. */
final class StartedCall implements Caller {
    static final int MOST_OUTPUT = 1 << 18;
    static final int MOST_RESULT = 1 << 20;
    static final int MOST_WARNINGS = 100;
    private static final int LONGEST_MESSAGE = 4000;

    final String id;
    final Tokens.Token starter;
    final OutputTail output = new OutputTail(MOST_OUTPUT);
    private final String command;
    private final InstantSource clock;
    private final Instant started;
    private final List<String> warnings = new ArrayList<>();
    private @Nullable Job job;
    private @Nullable Progress progress;
    private @Nullable Ending ending;

    enum State {
        RUNNING,
        SUCCEEDED,
        FAILED,
        CANCELLED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    record Progress(long done, long total) {
        @Override
        public String toString() {
            return total > 0 ? done + "/" + total : Long.toString(done);
        }
    }

    /** What anyone may know who sees the call. Its arguments may be secret, and are not kept. */
    record Summary(
            String id,
            String command,
            String token,
            State state,
            Instant started,
            @Nullable Instant ended,
            @Nullable Progress progress) {}

    /**
     * How a call has ended.
     *
     * @param size about how many characters the call holds
     */
    record Ending(
            State state,
            Instant time,
            Json.@Nullable Verbatim result,
            @Nullable String failure,
            int size) {}

    StartedCall(String id, String command, Tokens.Token starter, InstantSource clock) {
        this.id = id;
        this.command = command;
        this.starter = starter;
        this.clock = clock;
        this.started = clock.instant();
    }

    synchronized void attach(Job prepared) {
        job = prepared;
    }

    synchronized void cancel(String reason) {
        if (job != null) {
            job.cancel(CallFailure.Kind.UNAVAILABLE, reason);
        }
    }

    /** Takes the first answer that it is given. */
    synchronized void end(Job.Answer answer) {
        if (ending != null) {
            return;
        }
        CallFailure failure = answer.failure();
        String result = answer.result().json();
        if (result.length() > MOST_RESULT) {
            warnings.add("warning: the result is not kept, since it is longer than " + MOST_RESULT + " characters");
            result = "null";
        }
        ending = new Ending(
                failure == null
                        ? State.SUCCEEDED
                        : failure.kind() == CallFailure.Kind.UNAVAILABLE ? State.CANCELLED : State.FAILED,
                clock.instant(),
                result.equals("null") ? null : new Json.Verbatim(result),
                failure == null ? null : shortened(failure.detail()),
                output.trim()
                        + result.length()
                        + warnings.stream().mapToInt(String::length).sum());
        job = null;
        notifyAll();
    }

    /** Returns when the call has ended, or at the latest after a while. */
    synchronized void await(Duration longest) throws InterruptedException {
        long deadline = System.nanoTime() + longest.toNanos();
        while (ending == null && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }

    synchronized Optional<Ending> ending() {
        return Optional.ofNullable(ending);
    }

    synchronized List<String> warnings() {
        return List.copyOf(warnings);
    }

    synchronized Summary summary() {
        return new Summary(
                id,
                command,
                starter.rights().name(),
                ending == null ? State.RUNNING : ending.state(),
                started.truncatedTo(ChronoUnit.SECONDS),
                ending == null ? null : ending.time().truncatedTo(ChronoUnit.SECONDS),
                progress);
    }

    @Override
    public void output(String text) {
        output.add(text);
    }

    @Override
    public synchronized void event(Map<String, Object> event) {
        if (ending != null) {
            return;
        }
        if ("progress".equals(event.get("type"))
                && event.get("done") instanceof Long done
                && event.get("total") instanceof Long total) {
            progress = new Progress(done, total);
        } else if ("message".equals(event.get("type")) && warnings.size() <= MOST_WARNINGS) {
            warnings.add(
                    warnings.size() < MOST_WARNINGS
                            ? shortened(String.valueOf(event.get("text")))
                            : "warning: only the first " + MOST_WARNINGS + " warnings are kept");
        }
    }

    private static String shortened(String message) {
        return message.length() > LONGEST_MESSAGE
                ? message.substring(0, LONGEST_MESSAGE) + " [the rest is cut]"
                : message;
    }

    @Override
    public InputStream input() {
        return InputStream.nullInputStream();
    }
}
