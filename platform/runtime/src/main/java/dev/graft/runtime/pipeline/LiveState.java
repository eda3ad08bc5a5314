package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.Live;
import dev.graft.runtime.plan.Deployment;
import dev.graft.runtime.plan.Plan;
import dev.graft.runtime.plan.Step;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.Write;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What runs now, with all that the pipeline knows of it.
 *
 * @param writes by PID, the bundles' writes that the settings were made with
 */
public record LiveState(
        Revision revision,
        RoutingTable routes,
        Map<String, PluginInstance> instances,
        Map<String, Fault> failed,
        Map<String, List<Write>> writes)
        implements Live {
    @Override
    public Stream<PluginInstance> running() {
        return instances.values().stream()
                .filter(instance -> !instance.isHalted()
                        && !routes.idle().contains(instance.plugin().id()));
    }

    List<PluginInstance> takenOutBy(Plan plan) {
        return plan.steps().stream()
                .filter(Step.TakeOut.class::isInstance)
                .map(step -> requireNonNull(instances.get(((Step.TakeOut) step).id())))
                .toList();
    }

    Deployment deployment() {
        Map<String, Deployment.Version> versions = new HashMap<>();
        instances.forEach((id, instance) -> versions.put(id, instance.describe()));
        return new Deployment(revision, versions, failed);
    }
}
