package dev.graft.runtime.delivery;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.configadmin.ConfigAdminGateway;
import dev.graft.runtime.configadmin.ConfigPublisher;
import dev.graft.runtime.configadmin.Configurations;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.runtime.staging.PluginRunner;
import dev.graft.settings.tree.Keys;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Dictionary;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.cm.ConfigurationEvent;

/**
 * Decides when each receiver is told what Config Admin holds. What bundles write passes at once, as on Felix. What a
 * change proposes reaches live plugins only in its deliver step, which waits for their answers.
 */
public final class Delivery {
    // Config Admin tells receivers one after another, and they may count on that order.
    private static final Duration TURN = Duration.ofMillis(500);
    private static final Duration SETTLING = Duration.ofSeconds(1);

    private final ConfigAdminGateway gateway;
    private final Configurations configurations;
    private final ConfigPublisher publisher;
    private final PluginBundles pluginBundles;
    private final PluginRunner runner;
    private final ManagedServiceRelay relay;
    private final ComponentEvents components;
    private final Set<UpdateQueue> pending = Collections.synchronizedSet(new LinkedHashSet<>());
    private final Map<OfferedService, ConsumerSubscription> subscriptions = new ConcurrentHashMap<>();
    private final Set<BoundService> given = new HashSet<>();
    private final Set<String> proposed = ConcurrentHashMap.newKeySet();
    private final Set<String> passed = ConcurrentHashMap.newKeySet();
    private volatile Set<String> postponed = Set.of();
    private volatile BiPredicate<PluginInstance, String> withheld = (instance, pid) -> false;
    private volatile boolean flushing;

    public Delivery(
            BundleContext context,
            ConfigAdminGateway gateway,
            Configurations configurations,
            ConfigPublisher publisher,
            PluginBundles pluginBundles,
            PluginRunner runner) {
        this.gateway = gateway;
        this.configurations = configurations;
        this.publisher = publisher;
        this.pluginBundles = pluginBundles;
        this.runner = runner;
        this.components = new ComponentEvents(context, gateway, pluginBundles, this::isHeld, this::beforeLateEvent);
        this.relay = new ManagedServiceRelay(context, gateway, pluginBundles, new ManagedServiceRelay.Dispatch() {
            @Override
            public boolean isProvisional(UpdateQueue queue, String pid) {
                return !isDue(queue, pid, Set.of())
                        || (proposed.contains(pid) && !queue.owner().state().isStaged());
            }

            @Override
            public void posted(UpdateQueue queue) {
                pending.add(queue);
                var unused = send(queue).map(task -> flushing || task.join(TURN));
            }
        });
    }

    private boolean isHeld(String pid) {
        return (proposed.contains(pid) && !passed.contains(pid)) || configurations.awaitsCheck(pid);
    }

    /** @param delivering the PIDs that the deliver step is at */
    private boolean isDue(UpdateQueue queue, String pid, Set<String> delivering) {
        PluginInstance owner = queue.owner();
        // A starting plugin may wait for its settings, so it gets them at once.
        return switch (owner.state()) {
            case STAGED -> !withheld.test(owner, pid);
            case LIVE ->
                (delivering.contains(pid) || !isHeld(pid)) && (queue.wasDelivered(pid) || !postponed.contains(pid));
            default -> false;
        };
    }

    private Optional<Task> send(UpdateQueue queue) {
        return queue.send(pid -> isDue(queue, pid, Set.of()));
    }

    /** Names the PIDs that a starting plugin is not told of, since it would take their absence for a wish. */
    public void hideFromStarting(BiPredicate<PluginInstance, String> unusable) {
        withheld = unusable;
    }

    /** Names the PIDs whose only settings are rejected, so a service that a live plugin registers is not told "none". */
    public void postponeFirst(Set<String> pids) {
        postponed = pids;
    }

    /** Keeps some PIDs from live plugins until they are delivered, or the change ends. */
    public void hold(Set<String> pids) {
        // A receiver of a PID may be sent one that is targeted at it.
        pids.forEach(pid -> proposed.addAll(List.of(pid, pid.contains("~") ? pid : Keys.declared(pid))));
    }

    /** Lets a staged version's write take effect at once, since the version may be waiting for that. */
    public void pass(String pid, RoutingTable live) {
        passed.add(pid);
        for (BoundService service : live.readers(pid)) {
            ConsumerSubscription subscription = subscriptions.get(service.offer());
            if (subscription != null && service.offer().owner().state() == VersionState.LIVE) {
                Task.start(
                        "bind " + pid,
                        null,
                        () -> subscription.postEarly(
                                service,
                                live,
                                () -> configurations.difference(
                                        pid, live.settings().of(pid))));
            }
        }
    }

    /** From now until the change ends, what staged versions write reaches only themselves. */
    public void beginDryRun() {
        gateway.beginDryRun(written -> {
            Dictionary<String, Object> properties = written.getProperties();
            if (properties != null) {
                relay.tellStaged(
                        written.getPid(),
                        written.getFactoryPid(),
                        properties,
                        pluginBundles.all().stream()
                                .filter(instance -> instance.state().isStaged())
                                .toList());
                components.tellStaged(new ConfigurationEvent(
                        gateway.reference(), ConfigurationEvent.CM_UPDATED, written.getFactoryPid(), written.getPid()));
            }
        });
    }

    /** Ends a change, lets go of what it has held back, and forgets the consumers that the live routes do not have. */
    public void endChange(RoutingTable live) {
        gateway.endDryRun();
        proposed.clear();
        passed.clear();
        components.release(this::isHeld);
        for (UpdateQueue queue : List.copyOf(pending)) {
            pending.remove(queue);
            queue.endChange();
            if (queue.hasUpdates() && !queue.owner().isHalted()) {
                pending.add(queue);
                var unused = send(queue);
            }
        }
        subscriptions
                .keySet()
                .retainAll(live.consumers().stream().map(BoundService::offer).collect(toSet()));
    }

    /** Tells whether a live plugin has been sent something that it has not been told. */
    public boolean hasUpdates() {
        return List.copyOf(pending).stream()
                .anyMatch(queue -> queue.owner().state() == VersionState.LIVE && queue.hasUpdates());
    }

    /** Gives components a moment to take what bundles have written, so that the effects count where they belong. */
    public void settle() {
        components.settle(SETTLING);
    }

    /**
     * Tells each {@code ManagedService} and factory, other than those of outgoing plugins.
     *
     * @param undoing whether earlier settings are being brought back, for which no receiver that hangs is waited for
     */
    public List<Fault> toManagedServices(Set<String> pids, Duration deadline, boolean undoing) {
        flushing = true;
        try {
            publisher.flush();
        } finally {
            flushing = false;
        }
        Set<String> delivering = new HashSet<>(proposed);
        delivering.addAll(pids);
        return List.copyOf(pending).stream()
                .filter(queue ->
                        !queue.owner().isHalted() && !queue.owner().state().isOutgoing())
                .flatMap(queue -> deliver(queue, pid -> isDue(queue, pid, delivering), deadline, undoing).stream())
                .toList();
    }

    private static List<Fault> deliver(UpdateQueue queue, Predicate<String> due, Duration deadline, boolean undoing) {
        if (undoing && queue.wasStuck()) {
            var unused = queue.send(due);
            return List.of();
        }
        return queue.deliver(due, deadline);
    }

    /** Returns those of the PIDs of which Declarative Services has yet to be told. */
    public Set<String> newToComponents(Set<String> pids) {
        return components.withNews(pids);
    }

    /** Tells whether only the components of outgoing plugins read a PID, which must then not be told of it. */
    public boolean isLeaving(String pid, Collection<PluginInstance> live) {
        List<PluginInstance> readers = readers(pid, live);
        return !readers.isEmpty()
                && readers.stream().allMatch(reader -> reader.state().isOutgoing());
    }

    /** Makes sure that Declarative Services is not told of a PID. */
    public void skipComponents(String pid) {
        var unused = components.take(pid);
    }

    private static List<PluginInstance> readers(String pid, Collection<PluginInstance> instances) {
        return instances.stream()
                .filter(instance -> !instance.isHalted()
                        && instance.services()
                                .configuredBy(Set.of(pid))
                                .findAny()
                                .isPresent())
                .toList();
    }

    private @Nullable ClassLoader beforeLateEvent(String pid) {
        List<PluginInstance> readers = readers(pid, pluginBundles.all());
        runner.forgetRefusals(readers, pid);
        return readers.isEmpty() ? null : readers.get(0).loader();
    }

    /** Tells Declarative Services of a PID, and returns the failures of the live instances that stay. */
    public List<Fault> toComponents(
            String pid, Collection<PluginInstance> live, PluginRunner.Excuses excuses, Duration deadline) {
        List<PluginInstance> staying = readers(pid, live).stream()
                .filter(instance -> !instance.state().isOutgoing())
                .toList();
        List<ConfigurationEvent> events = components.take(pid);
        runner.forgetRefusals(staying, pid);
        staying.forEach(instance -> runner.retryFailed(instance, pid));
        return runner
                .after(staying, "refuses the settings of " + pid, () -> components.deliver(events), excuses, deadline)
                .stream()
                .map(fault -> new Fault(fault.text(), fault.plugin(), Set.of(pid), false, Map.of()))
                .toList();
    }

    /** Has each config consumer of the routes apply its record, if that is new to it. */
    public List<Fault> toConsumers(RoutingTable routes, Duration deadline, boolean undoing) {
        List<Fault> faults = new ArrayList<>();
        for (BoundService service : routes.consumers()) {
            OfferedService consumer = service.offer();
            ConsumerSubscription subscription = subscriptions.computeIfAbsent(consumer, ConsumerSubscription::new);
            if (!subscription.has(service)
                    && !consumer.owner().isHalted()
                    && !consumer.owner().isDormant()) {
                if (given.add(service)) {
                    var unused = service.lease().join();
                    service.providers()
                            .forEach(provider -> provider.usage().consumers().add(consumer.owner()));
                }
                subscription.post(
                        service, routes.strategies(), publisher.amendments(consumer.name(), consumer.reference()));
                faults.addAll(deliver(subscription.queue(), pid -> true, deadline, undoing));
            }
        }
        return faults;
    }

    /** Returns the records that consumers were given and some routes do not have. Each still holds its strategies. */
    public List<BoundService> takeFormerRecords(RoutingTable routes) {
        Set<BoundService> former = new HashSet<>(given);
        routes.consumers().forEach(former::remove);
        given.removeAll(former);
        return List.copyOf(former);
    }

    /** Goes on without a component that hangs in what a bundle wrote. */
    public void maintain(Duration patience) {
        components.passHang(patience);
    }

    /** Returns the PIDs whose last settings a live version's managed services have refused. */
    public Set<String> refusedBy(PluginInstance instance) {
        return relay.queues()
                .filter(queue -> queue.owner().equals(instance))
                .flatMap(queue -> queue.refusedPids().stream())
                .collect(toSet());
    }

    /** Names the live receivers that have refused what a bundle wrote, or hang in it. */
    public List<String> problems(Duration patience) {
        return relay.queues()
                .filter(queue -> queue.owner().state() == VersionState.LIVE)
                .flatMap(queue -> queue.problems(patience).stream())
                .sorted()
                .toList();
    }
}
