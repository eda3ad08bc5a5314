package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNull;

import dev.graft.api.Call;
import dev.graft.api.CommandException;
import dev.graft.runtime.access.Rights;
import dev.graft.runtime.log.Feed;
import dev.graft.runtime.log.Secrets;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Offer;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One call, from the binding of its options to its answer. */
public final class Invocation implements Call, Job {
    /** How long the caller of a cancelled command waits for it to end. */
    static final Duration PATIENCE = Duration.ofSeconds(2);

    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final Duration BEFORE_INTERRUPT = Duration.ofMillis(500);

    private static final AtomicLong TRACED = new AtomicLong();

    private final Request request;
    private final Caller caller;
    private final Secrets secrets;
    private final Feed<Trace> traces;
    private final Consumer<Invocation> onEnd;
    private final Cursor cursor;
    private final PrintWriter out;
    private final StringBuilder saved = new StringBuilder();
    private final CompletableFuture<Answer> answer = new CompletableFuture<>();
    private final AtomicReference<@Nullable CallFailure> cancelledFor = new AtomicReference<>();
    private final AtomicReference<@Nullable Thread> runner = new AtomicReference<>();
    private volatile @Nullable Object result;

    Invocation(
            Request request,
            Caller caller,
            Supplier<Routes> live,
            Secrets secrets,
            Feed<Trace> traces,
            Consumer<Invocation> onEnd) {
        this.request = request;
        this.caller = caller;
        this.secrets = secrets;
        this.traces = traces;
        this.onEnd = onEnd;
        this.cursor = new Cursor(request, live, values -> secrets.hold(this, values), this::warn);
        this.out = new PrintWriter(new Writer() {
            @Override
            public void write(char[] text, int offset, int length) throws IOException {
                if (answer.isDone()) {
                    throw new IOException("the call has ended");
                }
                if (request.save()) {
                    synchronized (saved) {
                        saved.append(text, offset, Math.min(length, Sweep.MOST_OUTPUT - saved.length()));
                    }
                }
                caller.output(new String(text, offset, length));
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
    }

    void bind(@Nullable Invocation sibling) {
        try {
            cursor.open(sibling == null ? null : sibling.cursor);
        } catch (CallFailure e) {
            throw new CallFailure(e.kind(), secrets.scrub(e.detail()));
        }
    }

    @Override
    public CompletableFuture<Answer> answer() {
        return answer;
    }

    @Override
    public void run() {
        Offer command = cursor.command();
        runner.set(Thread.currentThread());
        if (traces.isFollowed() && !request.verb() && cursor.options() != null) {
            trace();
        }
        try {
            String json = PluginCode.call(command.owner().loader(), () -> {
                Record options = cursor.options();
                if (options == null) {
                    out.print(cursor.help());
                } else {
                    perform(command, options);
                }
                return result == null ? "null" : Json.write(result);
            });
            answer.complete(
                    isCutShort() ? cancellation() : new Answer(new Json.Verbatim(json), cursor.revision(), null));
        } catch (Throwable thrown) {
            answer.complete(isCutShort() ? cancellation() : explain(thrown, command));
        } finally {
            synchronized (runner) {
                runner.set(null);
                Thread.interrupted();
            }
            release();
        }
    }

    private void trace() {
        long number = TRACED.incrementAndGet();
        traces.publish(Trace.of(number, request, cursor, null, null));
        long start = System.nanoTime();
        var unused = answer.thenAccept(ended -> traces.publish(
                Trace.of(number, request, cursor, Math.rint((System.nanoTime() - start) / 1e3) / 1e3, ended.status())));
    }

    private boolean isCutShort() {
        return cancelled() && !request.verb();
    }

    private void perform(Offer command, Record options) throws Exception {
        if (isCutShort()) {
            return;
        }
        Replay.notes(request)
                .ifPresent(notes ->
                        Replay.differences(notes, command, cursor.bound()).forEach(this::warn));
        cursor.bound().report().waiting().stream()
                .filter(problem -> Options.isTyped(problem, request))
                .forEach(problem -> warn(problem.message()));
        command.run(options, this);
        if (request.save() && !cancelled()) {
            String output;
            synchronized (saved) {
                output = saved.toString();
            }
            Object outcome = Json.members(Map.of("result", Optional.ofNullable(result), "output", output));
            caller.event(Replay.record(
                    command, cursor.bound(), cursor.revision(), (Map<?, ?>) requireNonNull(secrets.scrubAll(outcome))));
        }
    }

    void await(Lease.Closed closed) {
        cursor.await(closed);
    }

    boolean isSecret(String value) {
        return cursor.bound().report().secretValues().contains(value);
    }

    void release() {
        onEnd.accept(this);
        secrets.release(this);
    }

    private Answer explain(Throwable thrown, Offer command) {
        if (thrown instanceof CallFailure failure) {
            return failure(failure.kind(), failure.detail());
        } else if (thrown instanceof CommandException) {
            return failure(CallFailure.Kind.FAILED, String.valueOf(thrown.getMessage()));
        }
        LOG.error("{} of {} failed", request.name(), command.owner(), thrown);
        return failure(CallFailure.Kind.CRASHED, request.name() + " failed: " + PluginCode.reason(thrown));
    }

    private Answer cancellation() {
        CallFailure cause = requireNonNull(cancelledFor.get());
        return failure(cause.kind(), request.name() + " was cancelled: " + cause.detail());
    }

    private Answer failure(CallFailure.Kind kind, String message) {
        return new Answer(new Json.Verbatim("null"), cursor.revision(), new CallFailure(kind, secrets.scrub(message)));
    }

    /** Asks the command to end. A verb is only told, and never interrupted, since a change must not stop halfway. */
    @Override
    public void cancel(CallFailure.Kind kind, String reason) {
        if (!cancelledFor.compareAndSet(null, new CallFailure(kind, reason)) || request.verb()) {
            return;
        }
        // An interrupt closes any channel that the thread is using, so the command first gets to end by itself.
        later(BEFORE_INTERRUPT, () -> {
            synchronized (runner) {
                Optional.ofNullable(runner.get()).ifPresent(Thread::interrupt);
            }
        });
        later(PATIENCE, () -> answer.complete(cancellation()));
    }

    private static void later(Duration delay, Runnable action) {
        CompletableFuture.delayedExecutor(delay.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                .execute(action);
    }

    boolean uses(Instance instance) {
        return cursor.uses(instance);
    }

    boolean isVerb() {
        return request.verb();
    }

    /** Returns the caller's folder. */
    public Path directory() {
        return request.directory();
    }

    public Rights rights() {
        return request.rights();
    }

    /** Returns the URL by which the caller has reached the server. */
    public String url() {
        return caller.url();
    }

    /** Sends a record or map as an event for programs, and its text as output for people. */
    public void show(String type, Object fields, String text) {
        Map<String, Object> event = new HashMap<>(Map.of("type", type));
        Json.members(fields).forEach((key, value) -> event.put(key, Optional.ofNullable(value)));
        caller.event(event);
        out.print(text);
    }

    /** Sends a remark that is no part of the output; the command line shows it on standard error. */
    public void remark(String text) {
        caller.event(Map.of("type", "message", "text", secrets.scrub(text)));
    }

    @Override
    public PrintWriter out() {
        return out;
    }

    @Override
    public InputStream in() {
        return caller.input();
    }

    @Override
    public void result(@Nullable Object value) {
        result = value;
    }

    @Override
    public void progress(long done, long total) {
        caller.event(Map.of("type", "progress", "done", done, "total", total));
    }

    @Override
    public void report(String series, double x, double y) {
        caller.event(Map.of("type", "report", "series", series, "x", x, "y", y));
    }

    @Override
    public void warn(String message) {
        remark("warning: " + message);
    }

    @Override
    public boolean cancelled() {
        return cancelledFor.get() != null;
    }

    @Override
    public <O extends Record> O latest(O options) {
        return cursor.latest(options);
    }
}
