package dev.graft.runtime.pipeline;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.services.NeededServices;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;

/** Rejects a change that takes a needed service from a working component. */
final class ServiceLosses {
    /** A service may come from a thread of its plugin's own, or of an extender's. */
    static final Duration PATIENCE = Duration.ofSeconds(1);

    private final PipelineContext context;
    private final PlanExecutor executor;
    private final Set<String> changedPids;
    // By id, the components of the live plugins before the change.
    private final Map<String, RegisteredServices> working = new HashMap<>();

    /** @param guarded the live versions whose components must go on working */
    ServiceLosses(
            PipelineContext context, PlanExecutor executor, Set<String> changedPids, Stream<PluginInstance> guarded) {
        this.context = context;
        this.executor = executor;
        this.changedPids = changedPids;
        guarded.filter(user -> !user.isDirty() && !user.services().components().isEmpty())
                .forEach(user -> working.put(user.plugin().id(), user.services()));
    }

    /** Rejects a change that would take a needed service away, as far as that can be told without moving anyone. */
    void foresee(List<PluginInstance> leaving, boolean patient) {
        List<PluginInstance> users = leaving.isEmpty()
                ? List.of()
                : executor.staying().stream()
                        .filter(user -> working.containsKey(user.plugin().id()) && !leaving.contains(user))
                        .toList();
        if (users.isEmpty()) {
            return;
        }
        List<Bundle> remaining = Stream.concat(
                        context.pluginBundles().platformBundles().stream(),
                        context.pluginBundles().all().stream()
                                .filter(one -> !one.isHalted() && !leaving.contains(one))
                                .map(PluginInstance::bundle))
                .toList();
        Task.poll(
                () -> NeededServices.wouldLose(users, leaving, remaining).isEmpty(),
                patient ? PATIENCE : Duration.ZERO);
        reject(NeededServices.wouldLose(users, leaving, remaining));
    }

    /** Does the same once the arriving versions run, unless some of their components have yet to come. */
    void foresee() {
        if (executor.arriving().stream()
                .allMatch(one -> one.services().unsatisfied().findAny().isEmpty())) {
            foresee(
                    executor.leaving().stream()
                            .filter(one -> !executor.instances().containsValue(one))
                            .toList(),
                    true);
        }
    }

    /** Rejects the change for the components that have lost a service by now. */
    void verify(boolean patient) {
        if (!working.isEmpty() && !Task.poll(() -> found().isEmpty(), patient ? PATIENCE : Duration.ZERO)) {
            reject(found());
        }
    }

    List<String> found() {
        executor.rereadWaiting();
        return executor.running().stream()
                .flatMap(user -> Stream.ofNullable(working.get(user.plugin().id()))
                        .flatMap(before -> NeededServices.lostSince(user, before).stream()))
                .sorted()
                .toList();
    }

    private void reject(List<String> losses) {
        if (!losses.isEmpty()) {
            throw new Rejection(losses.stream()
                    .map(loss -> new Fault(loss, "", changedPids, true, Map.of()))
                    .toList());
        }
    }
}
