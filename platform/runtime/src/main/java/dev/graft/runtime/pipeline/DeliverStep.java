package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.tree.Keys;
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
    private final Set<Long> beatenWrites;
    private final CallGates gates;
    private final Set<String> pids;
    private final Set<String> keptFromComponents = new HashSet<>();

    /** @param delivered the changed PIDs that every receiver has been told of already */
    DeliverStep(
            PipelineContext context,
            LiveState before,
            Settings settings,
            Set<Long> beatenWrites,
            Set<String> delivered,
            CallGates gates) {
        this.context = context;
        this.before = before;
        this.settings = settings;
        this.beatenWrites = beatenWrites;
        this.gates = gates;
        this.pids = context.publisher().withStored(settings.changed());
        pids.removeAll(delivered);
    }

    /** Gives Config Admin the settings, of which only staged versions are told for now. */
    void publish() {
        context.delivery().hold(pids);
        context.publisher().publish(settings, beatenWrites, pids);
    }

    /** Delivers to managed services and components, and tells whether a plugin was set aside for a refusal. */
    boolean toServicesAndComponents(PlanExecutor executor, boolean force) {
        Delivery delivery = context.delivery();
        delivery.settle();
        publish();
        Set<String> news = delivery.newToComponents(pids);
        gates.close(
                executor.running().stream()
                        .filter(instance -> instance.state().isLive()
                                && instance.services()
                                        .configuredBy(news)
                                        .anyMatch(RegisteredServices.Component::isRecreated))
                        .toList(),
                "take settings in a component that has no @Modified method",
                force);
        Set<String> declared = pids.stream().map(Keys::declared).collect(toSet());
        gates.withdrawals().watch(true);
        // Such a plugin may close a service's object before it withdraws the service.
        gates.closeBriefly(declared.stream()
                .flatMap(pid -> before.routes().untyped(pid).stream())
                .filter(instance -> instance.state() == VersionState.LIVE
                        && (context.requests().serves(instance)
                                || context.calls().withUsers(List.of(instance)).size() > 1))
                .toList());
        boolean setAside =
                executor.rejectOrSetAside(delivery.toManagedServices(pids, context.pluginTimeout(), false).stream()
                        .filter(fault -> !executor.excuses()
                                .coverRefusal(executor.instances().get(fault.plugin()), fault.pids(), settings))
                        .toList());
        for (String pid : news) {
            if (delivery.isLeaving(pid, before.instances().values())) {
                keptFromComponents.add(pid);
            } else {
                setAside |= executor.rejectOrSetAside(delivery.toComponents(
                        pid,
                        before.instances().values(),
                        executor.excuses().whileDelivering(pid),
                        context.pluginTimeout()));
            }
        }
        return setAside;
    }

    /** Follows the switch. */
    void switched() {
        keptFromComponents.forEach(context.delivery()::skipComponents);
    }

    /**
     * Brings the live settings back, and takes back what staged versions wrote. A plugin that refuses is halted with its
     * calls held, so a repair starts it anew.
     */
    void undo(ExcusedFailures excuses) {
        try {
            Delivery delivery = context.delivery();
            Set<String> all = new HashSet<>(pids);
            all.addAll(context.configurations().takeBack());
            delivery.hold(all);
            delivery.settle();
            context.publisher()
                    .restore(before.routes().settings(), before.revision().beatenWrites(), all);
            List<Fault> faults = new ArrayList<>(delivery.toManagedServices(all, context.pluginTimeout(), true));
            for (String pid : delivery.newToComponents(all)) {
                faults.addAll(delivery.toComponents(
                        pid, before.instances().values(), excuses::failedBefore, context.pluginTimeout()));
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
