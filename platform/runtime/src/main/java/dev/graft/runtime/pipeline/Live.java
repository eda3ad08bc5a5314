package dev.graft.runtime.pipeline;

import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Instance;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What runs now.
 *
 * @param instances by id; a plugin that could not be installed or resolved has none
 * @param failed by id, the plugins of the revision that do not run though they should
 */
public record Live(Revision revision, Routes routes, Map<String, Instance> instances, Map<String, Fault> failed) {
    /** Returns the instances that are started. */
    public Stream<Instance> running() {
        return instances.values().stream()
                .filter(instance -> !instance.isHalted()
                        && !routes.idle().contains(instance.plugin().id()));
    }
}
