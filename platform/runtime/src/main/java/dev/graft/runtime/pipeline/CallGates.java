package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.dispatch.RunningCall;
import dev.graft.runtime.dispatch.RunningCalls;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.services.ServiceViews;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Holds new calls back from plugins that cannot serve for a moment, and from all that use those. */
final class CallGates {
    /** A call that has run for this long is not waited for, unless it must be. */
    private static final Duration SHORT = Duration.ofSeconds(1);

    private final PipelineContext context;
    private final RunningCalls calls;
    private final Withdrawals withdrawals;
    private final Set<PluginInstance> closed = new HashSet<>();
    private final Set<PluginInstance> paused = new HashSet<>();
    private final Map<String, CompletableFuture<Void>> missing = new ConcurrentHashMap<>();
    private CompletableFuture<Void> opened = new CompletableFuture<>();

    CallGates(PipelineContext context) {
        this.context = context;
        this.calls = context.calls();
        this.withdrawals = new Withdrawals(context, this);
    }

    Withdrawals withdrawals() {
        return withdrawals;
    }

    /**
     * Makes new calls that would hold the instances wait, and waits for the running ones to end.
     *
     * @param force whether calls that run past {@code restart-timeout} are cancelled, or else reject the change
     */
    void close(Collection<PluginInstance> instances, String purpose, boolean force) {
        close(instances, purpose, force, call -> false);
    }

    /** Does the same, but lets some calls run on. */
    void close(Collection<PluginInstance> instances, String purpose, boolean force, Predicate<RunningCall> unharmed) {
        Duration timeout = context.settings().get().restartTimeout();
        if (instances.isEmpty() || drain(instances, unharmed, timeout)) {
            return;
        }
        for (PluginInstance instance : instances) {
            Optional<RunningCall> late = calls.within(calls.withUsers(List.of(instance)))
                    .filter(unharmed.negate())
                    .findAny();
            String whose = late.filter(call -> !call.owners().contains(instance))
                    .map(call -> call.owners().stream()
                            .map(PluginInstance::toString)
                            .sorted()
                            .collect(joining(" and ", "", ", which uses it,")))
                    .orElse("it");
            String why = "%s must %s, and a call of %s did not end within the restart-timeout of %s"
                    .formatted(instance, purpose, whose, ServerSettings.words(timeout));
            if (force) {
                calls.cancel(instance, why);
            } else if (late.isPresent()) {
                throw new Rejection(Fault.of(why));
            }
        }
    }

    /** Makes new calls that would hold the instances wait, and tells whether the running ones end in time. */
    boolean drain(Collection<PluginInstance> instances, Predicate<RunningCall> unharmed, Duration timeout) {
        return Task.poll(
                () -> {
                    // A running call may get a service that its plugin has not used before.
                    Set<PluginInstance> users = calls.withUsers(instances);
                    hold(users);
                    if (!calls.within(users).allMatch(unharmed)) {
                        return false;
                    }
                    // A call within another passes the gate, and looks at the seal after it has entered.
                    boolean empty = calls.within(users).findAny().isEmpty();
                    users.stream().filter(user -> !user.isHalted()).forEach(user -> user.seal(empty));
                    return !empty || calls.within(users).findAny().isEmpty();
                },
                timeout);
    }

    /** Holds new calls for a step that may disturb them, and gives the running ones a moment. */
    void closeBriefly(Collection<PluginInstance> instances) {
        if (!instances.isEmpty()) {
            var unused = drain(instances, CallGates::isLong, SHORT.multipliedBy(2));
        }
    }

    private static boolean isLong(RunningCall call) {
        return System.nanoTime() - call.begun() > SHORT.toNanos();
    }

    /** Returns those of the instances that a long call holds. It holds no call back, but may take a moment to tell. */
    List<PluginInstance> inLongCalls(Collection<PluginInstance> instances) {
        Map<PluginInstance, List<RunningCall>> running =
                instances.stream().collect(toMap(instance -> instance, calls::holding));
        Task.poll(
                () -> !calls.anyRuns(running.values().stream()
                        .flatMap(List::stream)
                        .filter(call -> !isLong(call))
                        .toList()),
                SHORT);
        return instances.stream()
                .filter(instance -> calls.anyRuns(requireNonNull(running.get(instance))))
                .toList();
    }

    /** Makes new calls to the instances wait. */
    synchronized void hold(Collection<PluginInstance> instances) {
        if (!instances.isEmpty()) {
            context.requests().hold();
        }
        closed.addAll(instances);
        instances.forEach(instance -> instance.gate(opened));
    }

    /** Notes that some instances stop, so that their users go without their services until the handover. */
    void pauseUsersOf(Collection<PluginInstance> stopping) {
        paused.addAll(calls.withUsers(stopping));
        ServiceViews.services(stopping)
                .forEach(service -> ServiceReferences.types(service).forEach(type -> missing.put(type, opened)));
    }

    /** A call whose plugin has never used a provider is not held for its restart, and so waits when it looks for it. */
    void awaitProvider(String type) {
        CompletableFuture<Void> back = missing.get(type);
        RunningCall call = back == null ? null : calls.current();
        if (back != null && call != null && !call.isTrial()) {
            back.join();
        }
    }

    boolean isPaused(PluginInstance instance) {
        return paused.contains(instance);
    }

    synchronized void open() {
        for (PluginInstance instance : closed) {
            if (!instance.isHalted()) {
                instance.seal(false);
            }
            instance.gate(null);
        }
        closed.clear();
        paused.clear();
        missing.clear();
        context.requests().release();
        opened.complete(null);
        opened = new CompletableFuture<>();
    }

    synchronized boolean areClosed() {
        return !closed.isEmpty();
    }
}
