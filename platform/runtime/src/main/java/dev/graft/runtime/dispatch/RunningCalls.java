package dev.graft.runtime.dispatch;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceUse;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.RoutingTable;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls that run, and what each holds: its own plugins, and the providers that those use. */
public final class RunningCalls {
    private static final ThreadLocal<@Nullable RunningCall> CURRENT = new ThreadLocal<>();

    private final Set<RunningCall> running = ConcurrentHashMap.newKeySet();

    private final Supplier<Collection<PluginInstance>> instances;
    private volatile @Nullable RoutingTable staged;

    /** @param instances gives every version, in any state */
    public RunningCalls(Supplier<Collection<PluginInstance>> instances) {
        this.instances = instances;
    }

    /** Returns the routes that the change under way has checked and delivered, once it has. */
    @Nullable
    RoutingTable staged() {
        return staged;
    }

    public void stage(@Nullable RoutingTable routes) {
        staged = routes;
    }

    /** Tells whether a call from outside runs on a version, so that the version's other threads may be working for it. */
    boolean isCalled(PluginInstance instance) {
        return within(withUsers(List.of(instance)))
                .anyMatch(call -> !(call instanceof Invocation one && one.isMadeByPlugin()));
    }

    /** Tells whether a smoke check runs on a staged version, whose other threads may be working for it. */
    boolean isTried(PluginInstance instance) {
        return instance.state().isStaged() && within(Set.of(instance)).anyMatch(RunningCall::isTrial);
    }

    public void add(RunningCall call) {
        running.add(call);
    }

    public void remove(RunningCall call) {
        running.remove(call);
    }

    public Stream<RunningCall> all() {
        return running.stream();
    }

    /** Returns the call that this thread is in. */
    public @Nullable RunningCall current() {
        return CURRENT.get();
    }

    /** Tells whether Graft runs a plugin's code on this thread for other than a call, so that a change may be waiting for it. */
    public boolean isAwaitedThread() {
        return Task.isCurrent() && CURRENT.get() == null;
    }

    /** Names the call that this thread is in from now on, and returns the one before. */
    public @Nullable RunningCall enter(@Nullable RunningCall call) {
        RunningCall outer = CURRENT.get();
        CURRENT.set(call);
        return outer;
    }

    /** Returns some versions, and all whose calls hold one of them. */
    public Set<PluginInstance> withUsers(Collection<PluginInstance> some) {
        return ServiceUse.withUsers(some, instances.get());
    }

    /** Returns the calls that have entered one of some versions. */
    public Stream<RunningCall> within(Set<PluginInstance> some) {
        return all().filter(call -> !Collections.disjoint(some, call.owners()));
    }

    /** Returns the calls that hold a version. One that began after it was halted cannot have got its services. */
    public List<RunningCall> holding(PluginInstance instance) {
        if (running.isEmpty()) {
            return List.of();
        }
        boolean callable = !instance.isSealed()
                && instance.state() == VersionState.DRAINING
                && !instance.services().offers().isEmpty();
        return Stream.concat(
                        within(withUsers(Set.of(instance)))
                                .filter(call -> instance.wasOpenAt(call.begun()) || runsOn(call, instance)),
                        callable
                                ? mayRunCommands()
                                        .filter(call -> call.routes().basis().containsKey(instance))
                                : Stream.empty())
                .distinct()
                .toList();
    }

    /** Returns the calls that may yet call any command of their revision. */
    public Stream<RunningCall> mayRunCommands() {
        return within(withUsers(instances.get().stream()
                .filter(one -> one.usage().runsCommands())
                .toList()));
    }

    /** Cancels the calls that run on a version's own code. Those that only use it may well have moved on to its successor. */
    public void cancel(PluginInstance instance, String reason) {
        all().filter(call -> runsOn(call, instance)).forEach(call -> call.cancel(CallFailure.Kind.UNAVAILABLE, reason));
    }

    private static boolean runsOn(RunningCall call, PluginInstance instance) {
        return call.owners().stream()
                .anyMatch(owner -> owner.equals(instance)
                        || (owner.isHalted() && owner.needs().contains(instance)));
    }

    /** Tells whether any of some calls still runs. */
    public boolean anyRuns(Collection<RunningCall> calls) {
        return calls.stream().anyMatch(running::contains);
    }
}
