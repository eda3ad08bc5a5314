package dev.graft.runtime.pipeline;

import dev.graft.runtime.Live;
import dev.graft.runtime.plan.Deployment;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Revision;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** What runs now, with all that the pipeline knows of it. */
public record LiveState(
        Revision revision, RoutingTable routes, Map<String, PluginInstance> instances, Map<String, Fault> failed)
        implements Live {
    @Override
    public Stream<PluginInstance> running() {
        return instances.values().stream()
                .filter(instance -> !instance.isHalted()
                        && !routes.idle().contains(instance.plugin().id()));
    }

    Deployment deployment() {
        Map<String, Deployment.Version> versions = new HashMap<>();
        instances.forEach((id, instance) -> versions.put(id, instance.describe()));
        return new Deployment(revision, versions, failed);
    }
}
