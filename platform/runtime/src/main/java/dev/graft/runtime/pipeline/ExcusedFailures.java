package dev.graft.runtime.pipeline;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.staging.PluginRunner;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Settings;
import dev.graft.store.revision.Plugin;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;

/**
 * Tells the failures of components and managed services that a change does not answer for. Those are problems, and the rest of the plugin
 * runs on, as it would on Felix.
 *
 * @param retried the ids of the plugins that the change tries again, which must then work whole
 * @param refused by id, the PIDs that the managed services of the outgoing versions have refused
 */
record ExcusedFailures(
        LiveState before, Proposal.Mode mode, Set<String> retried, Observed observed, Map<String, Set<String>> refused)
        implements PluginRunner.Excuses {
    @Override
    public boolean cover(PluginInstance instance, String component) {
        String id = instance.plugin().id();
        if (observed.isOthers(id) || (!instance.state().isStaged() && mode == Proposal.Mode.TOLERANT)) {
            return true;
        } else if (!instance.state().isStaged()) {
            return failedBefore(instance, component);
        }
        return !(retried.contains(id) && hasRun(instance.plugin()))
                && isSide(instance, component)
                && (failedBefore(before.instances().get(id), component)
                        || (mode == Proposal.Mode.TOLERANT && hasRun(instance.plugin())));
    }

    /** Returns the excuses while a PID is delivered. A component that reads it must take it, though it had failed. */
    PluginRunner.Excuses whileDelivering(String pid) {
        return (instance, component) -> failedBefore(instance, component)
                && instance.services()
                        .configuredBy(Set.of(pid))
                        .noneMatch(reader -> reader.name().equals(component));
    }

    /** Tells whether a starting version's {@code ManagedService} only refuses what a bundle wrote while its plugin ran on. */
    boolean coverRefusal(@Nullable PluginInstance instance, Set<String> pids, Settings settings) {
        if (instance == null
                || !instance.state().isStaged()
                || before.failed().containsKey(instance.plugin().id())) {
            return false;
        }
        return (hasRun(instance.plugin())
                        || refused.getOrDefault(instance.plugin().id(), Set.of())
                                .containsAll(pids))
                && (mode == Proposal.Mode.TOLERANT || Collections.disjoint(pids, settings.changed()))
                && pids.stream()
                        .flatMap(pid -> settings.assignments(pid).stream())
                        .anyMatch(Assignment::isWritten);
    }

    boolean failedBefore(@Nullable PluginInstance instance, String component) {
        RegisteredServices services =
                instance == null ? null : before.routes().basis().get(instance);
        return services != null && services.failures().containsKey(component);
    }

    /** Tells whether a component is no command, strategy or consumer, and something else of its plugin runs. */
    private static boolean isSide(PluginInstance instance, String name) {
        RegisteredServices services = instance.services();
        return services.components().stream()
                        .anyMatch(component -> component.name().equals(name) && !component.offer())
                && (!instance.header(Constants.BUNDLE_ACTIVATOR).isEmpty()
                        || services.components().stream()
                                .anyMatch(other -> !other.name().equals(name)
                                        && !services.failures().containsKey(other.name())));
    }

    private boolean hasRun(Plugin plugin) {
        return plugin.equals(before.revision().content().plugins().get(plugin.id()))
                && !before.revision().neverRan().contains(plugin.id());
    }
}
