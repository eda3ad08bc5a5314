package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.log.Feed;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Calls;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.RoutingTable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the command for a request, and knows the calls that are running. */
public final class Dispatcher implements Calls {
    private final CallContext context;
    private volatile Meter meter = (command, status, start) -> {};
    private final Feed<Trace> traces = new Feed<>();
    private volatile boolean closed;

    public Dispatcher(CallContext context) {
        this.context = context;
    }

    @Override
    public Job.Single prepare(Request request, Caller caller) {
        return prepareAs(request.name(), request, caller);
    }

    /** Prepares a call that counts in another tally than its command's. */
    public Job.Single prepareAs(String counted, Request request, Caller caller) {
        return call(request, counted, caller, null, null);
    }

    /** Prepares a call that the change under way waits for, on routes that need not be live and have its command. */
    public Job.Single prepareTrial(Request request, Caller caller, RoutingTable routes) {
        PluginInstance owner =
                requireNonNull(routes.commands().get(request.name())).offer().owner();
        return call(request, request.name(), caller, null, new CallSource(owner, null, routes, true));
    }

    @Override
    public List<Job.Single> prepareTogether(List<Request> requests, List<? extends Caller> callers) {
        while (true) {
            List<Invocation> calls = new ArrayList<>();
            try {
                bindAll(requests, callers, calls);
                return List.copyOf(calls);
            } catch (HeldPlugins.Closed restarting) {
                // The calls bound so far would hold up the very restart that the next one waits for.
                calls.forEach(Invocation::release);
                calls.get(0).await(restarting);
            }
        }
    }

    private void bindAll(List<Request> requests, List<? extends Caller> callers, List<Invocation> calls) {
        Set<String> problems = new LinkedHashSet<>();
        CallFailure.Kind kind = CallFailure.Kind.USAGE;
        for (int i = 0; i < requests.size(); i++) {
            try {
                calls.add(call(
                        requests.get(i),
                        requests.get(i).name(),
                        callers.get(i),
                        calls.isEmpty() ? null : calls.get(0),
                        null));
            } catch (CallFailure e) {
                kind = e.kind();
                problems.addAll(e.detail().lines().toList());
            }
        }
        if (!problems.isEmpty()) {
            calls.forEach(Invocation::release);
            throw new CallFailure(
                    kind,
                    problems.stream()
                            .sorted(Comparator.comparing(line -> line.startsWith("see ")))
                            .collect(joining("\n")));
        }
    }

    Invocation call(
            Request request, String counted, Caller caller, @Nullable Invocation sibling, @Nullable CallSource source) {
        Permission.requireCall(request);
        Invocation call = new Invocation(request, counted, caller, context, traces, source);
        if (!caller.isTimed() && !request.verb() && !call.isTrial()) {
            var unused =
                    call.answer().thenAccept(answer -> meter.called(request.name(), answer.status(), call.begun()));
        }
        context.running().add(call);
        try {
            if (closed && !request.verb() && (source == null || source.outer() == null)) {
                throw new CallFailure(CallFailure.Kind.UNAVAILABLE, "the server is stopping");
            }
            call.bind(sibling);
            return call;
        } catch (RuntimeException | Error e) {
            call.release();
            throw e;
        }
    }

    private Stream<Invocation> running() {
        return context.running().all().filter(Invocation.class::isInstance).map(Invocation.class::cast);
    }

    @Override
    public void meter(Meter counting) {
        meter = counting;
    }

    /** Cancels the calls that have run too long, of those that their callers do not time. */
    public void enforceTimeout() {
        Duration timeout = context.settings().get().callTimeout();
        running()
                .filter(call -> !call.isTimed()
                        && !call.isVerb()
                        && Duration.ofNanos(System.nanoTime() - call.begun()).compareTo(timeout) > 0)
                .forEach(call -> call.cancel(
                        CallFailure.Kind.TIMED_OUT,
                        "it ran for longer than " + ServerSettings.words(timeout) + " (call-timeout)"));
    }

    @Override
    public void cancelAllOf(String token, String reason) {
        running()
                .filter(call -> call.rights().name().equals(token))
                .forEach(call -> call.cancel(CallFailure.Kind.UNAVAILABLE, reason));
    }

    @Override
    public Feed<Trace> traces() {
        return traces;
    }

    @Override
    public int runningCommands() {
        return (int) running().filter(call -> !call.isVerb()).count();
    }

    /** Takes no more calls, gives the running ones until the deadline, and then cancels them. */
    public void close(Duration deadline) {
        closed = true;
        Task.poll(
                () -> context.running().all().allMatch(call -> call instanceof Invocation one && one.isVerb()),
                deadline);
        running().forEach(call -> call.cancel(CallFailure.Kind.UNAVAILABLE, "the server is stopping"));
        Task.poll(() -> runningCommands() == 0, Invocation.PATIENCE);
    }
}
