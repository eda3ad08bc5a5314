package dev.graft.runtime.pipeline;

import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.layers.Settings;
import dev.graft.store.revision.Fault;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The deliver step of one change: tells the live plugins of the new settings, and of the old again if it is rejected. */
final class DeliverStep {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private final PipelineContext context;
    private final LiveState before;
    private final Settings settings;
    private final CallGates gates;
    private final Set<String> deliveredToComponents = new HashSet<>();

    DeliverStep(PipelineContext context, LiveState before, Settings settings, CallGates gates) {
        this.context = context;
        this.before = before;
        this.settings = settings;
        this.gates = gates;
    }

    /** Delivers to managed services and components, and tells whether a plugin was set aside for a refusal. */
    boolean toServicesAndComponents(PlanExecutor executor, boolean force) {
        Delivery delivery = context.delivery();
        Set<String> moved = context.publisher().moved(before.routes().settings(), settings);
        // Declarative Services makes a component anew unless it has that method.
        gates.close(
                executor.running().stream()
                        .filter(instance -> instance.state().isLive()
                                && instance.services()
                                        .configuredBy(moved)
                                        .anyMatch(component -> !component.modifiable()
                                                && component.whyInactive().isEmpty()))
                        .toList(),
                "take settings in a component that has no @Modified method",
                force);
        context.publisher().publish(settings, settings.changed());
        boolean setAside = executor.rejectOrSetAside(delivery.toManagedServices(context.pluginTimeout(), false));
        for (String pid : moved) {
            if (!delivery.isLeaving(pid, before.instances().values())) {
                deliveredToComponents.add(pid);
                setAside |= executor.rejectOrSetAside(
                        delivery.toComponents(pid, before.instances().values(), context.pluginTimeout()));
            }
        }
        return setAside;
    }

    /** Brings the live settings back. A plugin that refuses is halted with its calls held, so a repair starts it anew. */
    void undo() {
        try {
            Delivery delivery = context.delivery();
            context.publisher().publish(before.routes().settings(), settings.changed());
            List<Fault> faults = new ArrayList<>(delivery.toManagedServices(context.pluginTimeout(), true));
            for (String pid : deliveredToComponents) {
                faults.addAll(delivery.toComponents(pid, before.instances().values(), context.pluginTimeout()));
            }
            faults.addAll(delivery.toConsumers(before.routes(), context.pluginTimeout(), true));
            faults.forEach(fault -> LOG.warn("a plugin that cannot go back is started anew: {}", fault.text()));
            List<PluginInstance> lost = faults.stream()
                    .flatMap(fault -> Stream.ofNullable(before.instances().get(fault.plugin())))
                    .toList();
            gates.hold(lost);
            lost.forEach(instance -> instance.enter(VersionState.Event.HALT));
        } catch (RuntimeException e) {
            LOG.error("the live settings cannot be brought back", e);
        }
    }
}
