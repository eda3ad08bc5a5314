package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.access.Rights;
import dev.graft.api.CommandException;
import dev.graft.log.Feed;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Calls;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.runtime.VerbCall;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.json.Json;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.shape.Service;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One call, from the binding of its options to its answer. */
public final class Invocation implements VerbCall, Job.Single, RunningCall {
    /** How long the caller of a cancelled command waits for it to end. */
    static final Duration PATIENCE = Duration.ofSeconds(2);

    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final Duration BEFORE_INTERRUPT = Duration.ofMillis(500);

    private static final AtomicLong TRACED = new AtomicLong();

    private final Request request;
    private final Caller caller;
    private final Secrets secrets;
    private final Feed<Calls.Trace> traces;
    private final RunningCalls running;
    private final boolean inner;
    private volatile @Nullable Invocation within;
    private final CallBinding callBinding;
    private final PrintWriter out;

    private final CompletableFuture<Answer> answer = new CompletableFuture<>();
    private final AtomicReference<@Nullable CallFailure> cancelledFor = new AtomicReference<>();
    private final AtomicReference<@Nullable Thread> runner = new AtomicReference<>();
    private volatile @Nullable Object result;
    private volatile @Nullable Throwable thrown;

    Invocation(
            Request request,
            String counted,
            Caller caller,
            CallContext context,
            Feed<Calls.Trace> traces,
            @Nullable CallSource source) {
        this.request = request;
        this.caller = caller;
        this.secrets = context.secrets();
        this.traces = traces;
        this.running = context.running();
        this.inner = source != null && source.isPlugins();
        this.callBinding = new CallBinding(
                request, counted, context, caller, source, values -> secrets.hold(this, values), this::warn);
        this.out = new PrintWriter(new Writer() {
            @Override
            public void write(char[] text, int offset, int length) throws IOException {
                if (answer.isDone()) {
                    throw new IOException("the call has ended");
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
            callBinding.open(sibling == null ? null : sibling.callBinding);
        } catch (CallFailure e) {
            CallFailure shown = new CallFailure(e.kind(), secrets.scrub(e.detail()));
            callBinding.count(shown);
            throw shown;
        }
    }

    @Override
    public CompletableFuture<Answer> answer() {
        return answer;
    }

    @Override
    public void run() {
        OfferedService command = callBinding.command();
        runner.set(Thread.currentThread());
        RunningCall outer = running.enter(this);
        if (traces.isFollowed() && !request.verb() && callBinding.options() != null) {
            trace();
        }
        try {
            String json = PluginCode.call(command.owner().loader(), () -> {
                Record options = callBinding.options();
                if (options == null) {
                    out.print(callBinding.help());
                } else {
                    perform(command, options);
                }
                return result == null ? "null" : Json.write(result);
            });
            end(isCutShort() ? cancellation() : new Answer(new Json.Verbatim(json), callBinding.revision(), null));
        } catch (Throwable e) {
            thrown = inner && !isCutShort() ? e : null;
            end(isCutShort() ? cancellation() : explain(e, command));
        } finally {
            synchronized (runner) {
                runner.set(null);
                if (!inner || cancelled()) {
                    Thread.interrupted();
                }
            }
            running.enter(outer);
            release();
        }
    }

    private void end(Answer given) {
        callBinding.count(given.failure());
        answer.complete(given);
    }

    private void trace() {
        long number = TRACED.incrementAndGet();
        traces.publish(trace(number, null, null));
        long start = System.nanoTime();
        var unused = answer.thenAccept(ended ->
                traces.publish(trace(number, Math.rint((System.nanoTime() - start) / 1e3) / 1e3, ended.status())));
    }

    private Calls.Trace trace(long number, @Nullable Double millis, @Nullable Integer status) {
        Map<String, String> plugins = new TreeMap<>();
        offers().map(offer -> offer.owner().plugin())
                .forEach(plugin -> plugins.put(plugin.name(), plugin.version().toString()));
        return new Calls.Trace(
                Instant.now(),
                number,
                status == null ? "start" : "end",
                request.name(),
                request.rights().name(),
                callBinding.revision(),
                millis,
                status,
                offers().skip(1)
                        .map(offer -> offer.type().getSimpleName() + "=" + offer.name())
                        .sorted()
                        .toList(),
                plugins);
    }

    private boolean isCutShort() {
        return cancelled() && !request.verb();
    }

    private void perform(OfferedService command, Record options) throws Exception {
        requireWanted();

        callBinding.bound().report().waiting().stream()
                .filter(problem -> OptionBinding.isFromCall(problem, request))
                .forEach(problem -> warn(problem.message()));
        callBinding.ownWarnings().forEach(this::warn);
        command.run(options, this);
    }

    void await(HeldPlugins.Closed closed) {
        callBinding.await(closed);
    }

    @Override
    public Service command() {
        return callBinding.command();
    }

    @Override
    public Bound options() {
        return callBinding.bound();
    }

    @Override
    public Set<Plugin> plugins() {
        return offers().flatMap(offer -> offer.owner().needs().stream())
                .map(PluginInstance::plugin)
                .collect(toSet());
    }

    /** Returns the command, and then the strategies that it has chosen. */
    private Stream<OfferedService> offers() {
        return Stream.concat(
                Stream.of(callBinding.command()), options().providers().stream().map(OfferedService.class::cast));
    }

    void release() {
        running.remove(this);
        callBinding.release();
        secrets.release(this);
    }

    private Answer explain(Throwable thrown, OfferedService command) {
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
        return new Answer(
                new Json.Verbatim("null"), callBinding.revision(), new CallFailure(kind, secrets.scrub(message)));
    }

    /** Asks the command to end. A verb is only told, and never interrupted, since a change must not stop halfway. */
    @Override
    public void cancel(CallFailure.Kind kind, String reason) {
        if (!cancelledFor.compareAndSet(null, new CallFailure(kind, reason)) || request.verb()) {
            return;
        }
        Optional.ofNullable(within).ifPresent(call -> call.cancel(kind, reason));
        // An interrupt closes any channel that the thread is using, so the command first gets to end by itself.
        later(BEFORE_INTERRUPT, () -> {
            synchronized (runner) {
                Optional.ofNullable(runner.get()).ifPresent(Thread::interrupt);
            }
        });
        later(PATIENCE, () -> end(cancellation()));
    }

    private static void later(Duration delay, Runnable action) {
        CompletableFuture.delayedExecutor(delay.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                .execute(action);
    }

    /** Returns what the command has thrown, if a plugin has called it. */
    @Nullable
    Throwable thrown() {
        return thrown;
    }

    /** Runs a call that this one makes, and which is cancelled with it. */
    void runWithin(Invocation call) {
        within = call;
        Optional.ofNullable(cancelledFor.get()).ifPresent(cause -> call.cancel(cause.kind(), cause.detail()));
        try {
            call.run();
        } finally {
            within = null;
        }
    }

    @Override
    public Set<PluginInstance> owners() {
        return callBinding.owners();
    }

    @Override
    public long begun() {
        return callBinding.begun();
    }

    @Override
    public RoutingTable routes() {
        return callBinding.routes();
    }

    @Override
    public boolean isTrial() {
        return callBinding.isTrial();
    }

    boolean isMadeByPlugin() {
        return inner;
    }

    boolean isTimed() {
        return caller.isTimed();
    }

    boolean isVerb() {
        return request.verb();
    }

    @Override
    public Path directory() {
        return request.directory();
    }

    @Override
    public Rights rights() {
        return request.rights();
    }

    @Override
    public Languages languages() {
        return request.languages();
    }

    @Override
    public Locale locale() {
        return request.languages().locale();
    }

    @Override
    public String url() {
        return caller.url();
    }

    @Override
    public void show(String type, Object fields, String text) {
        Map<String, Object> event = new HashMap<>(Map.of("type", type));
        Json.members(fields).forEach((key, value) -> event.put(key, Optional.ofNullable(value)));
        caller.event(event);
        out.print(text);
    }

    @Override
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
    public void requireWanted() {
        CallFailure cause = cancelledFor.get();
        if (cause != null) {
            throw new CallFailure(
                    cause.kind(), request.name() + " was cancelled, and has changed nothing: " + cause.detail());
        }
    }

    @Override
    public boolean cancelled() {
        return cancelledFor.get() != null;
    }

    @Override
    public <O extends Record> O latest(O options) {
        return callBinding.latest(options);
    }
}
