package dev.graft.runtime.dispatch;

import dev.graft.runtime.log.Feed;
import dev.graft.runtime.log.Secrets;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Traffic;
import dev.graft.settings.flags.Flags;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the command for a request, and knows the calls that are running. */
public final class Dispatcher implements Traffic {
    private final Supplier<Routes> live;
    private final Secrets secrets;
    private final Queue<Invocation> running = new ConcurrentLinkedQueue<>();
    private final Feed<Trace> traces = new Feed<>();
    private volatile boolean closed;

    public Dispatcher(Supplier<Routes> live, Secrets secrets) {
        this.live = live;
        this.secrets = secrets;
    }

    /**
     * Binds a request's options, waiting while its plugin restarts. The job must then be run.
     *
     * @throws CallFailure if there is no such command, the options are bad, or the token does not allow them
     */
    public Job prepare(Request request, Caller caller) {
        Permission.requireCall(request);
        boolean single = request.sweeps().isEmpty() || request.verb() || Flags.asksForHelp(request.arguments());
        return single ? call(request, caller, null) : new Sweep(request, caller, this::call);
    }

    private Invocation call(Request request, Caller caller, @Nullable Invocation sibling) {
        Invocation call = new Invocation(request, caller, live, secrets, traces, running::remove);
        running.add(call);
        try {
            if (closed && !request.verb()) {
                throw new CallFailure(CallFailure.Kind.UNAVAILABLE, "the server is stopping");
            }
            call.bind(sibling);
            return call;
        } catch (RuntimeException | Error e) {
            call.release();
            throw e;
        }
    }

    @Override
    public int using(Instance instance) {
        return (int) running.stream().filter(call -> call.uses(instance)).count();
    }

    @Override
    public void cancel(Instance instance, String reason) {
        running.stream()
                .filter(call -> call.uses(instance))
                .forEach(call -> call.cancel(CallFailure.Kind.UNAVAILABLE, reason));
    }

    /** Cancels the calls that came with a token. */
    public void cancelAllOf(String token, String reason) {
        running.stream()
                .filter(call -> call.rights().name().equals(token))
                .forEach(call -> call.cancel(CallFailure.Kind.UNAVAILABLE, reason));
    }

    /** Returns the starts and ends of commands' calls, which are made only while someone follows them. */
    public Feed<Trace> traces() {
        return traces;
    }

    /** Counts the running calls of plugins' commands. */
    public int commands() {
        return (int) running.stream().filter(call -> !call.isVerb()).count();
    }

    /** Takes no more calls, gives the running ones until the deadline, and then cancels them. */
    public void close(Duration deadline) {
        closed = true;
        await(() -> commands() == 0, deadline);
        running.forEach(call -> call.cancel(CallFailure.Kind.UNAVAILABLE, "the server is stopping"));
        await(() -> commands() == 0, Invocation.PATIENCE);
    }

    /** Waits for a condition on the running calls, and tells whether it came true in time. */
    public static boolean await(BooleanSupplier condition, Duration deadline) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (Duration.ofNanos(System.nanoTime() - start).compareTo(deadline) > 0) {
                return false;
            }
            LockSupport.parkNanos(1_000_000);
        }
        return true;
    }
}
