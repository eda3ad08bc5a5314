package dev.graft.runtime.delivery;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.runtime.staging.PluginRunner;
import dev.graft.runtime.staging.Watchdog;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.osgi.framework.BundleContext;
import org.osgi.service.cm.ConfigurationEvent;

/** Has every receiver take what Config Admin now holds, and returns the refusals. */
public final class Delivery {
    private final BundleContext context;
    private final ConfigPublisher publisher;
    private final PluginRunner runner;
    private final ManagedServiceRelay relay;
    private final Watchdog watchdog;
    private final Set<UpdateQueue> pending = ConcurrentHashMap.newKeySet();
    private final Map<String, Integer> unchecked = new ConcurrentHashMap<>();
    private final Map<OfferedService, ConsumerSubscription> subscriptions = new HashMap<>();
    private Set<String> postponed = Set.of();
    private volatile BiPredicate<PluginInstance, String> withheld = (instance, pid) -> false;

    /** @param onLateUpdate asks for a run of the pipeline, since a live plugin has been sent something */
    public Delivery(
            BundleContext context,
            ConfigPublisher publisher,
            PluginBundles pluginBundles,
            PluginRunner runner,
            Runnable onLateUpdate) {
        this.context = context;
        this.publisher = publisher;
        this.runner = runner;
        this.watchdog = pluginBundles.watchdog();
        this.relay = new ManagedServiceRelay(context, pluginBundles, queue -> {
            pending.add(queue);
            // A starting plugin may wait for its settings, so it gets them at once.
            if (queue.owner().state() == VersionState.STAGED) {
                queue.send(pid -> !withheld.test(queue.owner(), pid));
            } else if (queue.hasUpdates()) {
                onLateUpdate.run();
            }
        });
        relay.open();
    }

    /** Names the PIDs that a starting plugin is not told of, since it would take their absence for a wish. */
    public void hideFromStarting(BiPredicate<PluginInstance, String> unusable) {
        withheld = unusable;
    }

    /** Names the PIDs whose only settings are rejected, so a service that a live plugin registers is not told "none". */
    public void postponeFirst(Set<String> pids) {
        postponed = pids;
    }

    /** Counts a bundle's write to a PID in or out. While it awaits its check, live plugins are not told of it. */
    public void unchecked(String pid, int writes) {
        unchecked.merge(pid, writes, (before, more) -> before + more == 0 ? null : before + more);
    }

    /** Tells whether a live plugin has been sent something that it has not been told. */
    public boolean hasUpdates() {
        return pending.stream().anyMatch(UpdateQueue::hasUpdates);
    }

    /**
     * Tells each {@code ManagedService} and factory, other than those of outgoing plugins.
     *
     * @param undoing whether earlier settings are being brought back, for which no receiver that hangs is waited for
     */
    public List<Fault> toManagedServices(Duration deadline, boolean undoing) {
        publisher.flush();
        List<Fault> faults = new ArrayList<>();
        for (UpdateQueue queue : List.copyOf(pending)) {
            if (queue.owner().isHalted()) {
                pending.remove(queue);
            } else if (!queue.owner().state().isOutgoing()) {
                pending.remove(queue);
                faults.addAll(deliver(
                        queue,
                        pid -> !unchecked.containsKey(pid)
                                && (queue.owner().state().isStaged()
                                        || queue.wasDelivered(pid)
                                        || !postponed.contains(pid)),
                        deadline,
                        undoing));
                if (queue.hasUpdates()) {
                    pending.add(queue);
                }
            }
        }
        return faults;
    }

    private static List<Fault> deliver(UpdateQueue queue, Predicate<String> due, Duration deadline, boolean undoing) {
        queue.send(due);
        return undoing && queue.wasStuck() ? List.of() : queue.await(deadline);
    }

    /** Tells whether only the components of outgoing plugins read a PID, which must then not be told of it. */
    public boolean isLeaving(String pid, Collection<PluginInstance> live) {
        List<PluginInstance> readers = readers(pid, live);
        return !readers.isEmpty()
                && readers.stream().allMatch(runner -> runner.state().isOutgoing());
    }

    private static List<PluginInstance> readers(String pid, Collection<PluginInstance> live) {
        return live.stream()
                .filter(instance -> !instance.isHalted()
                        && instance.services()
                                .configuredBy(Set.of(pid))
                                .findAny()
                                .isPresent())
                .toList();
    }

    /** Tells Declarative Services of a PID, and returns the failures of the live instances that stay. */
    public List<Fault> toComponents(String pid, Collection<PluginInstance> live, Duration deadline) {
        List<PluginInstance> staying = readers(pid, live).stream()
                .filter(instance -> !instance.state().isOutgoing())
                .toList();
        List<ConfigurationEvent> events = publisher.events(pid);
        return runner
                .after(staying, "refuses the settings of " + pid, () -> relay.deliverToComponents(events), deadline)
                .stream()
                .map(fault -> new Fault(fault.text(), fault.plugin(), Set.of(pid), false, Map.of()))
                .toList();
    }

    /** Has each config consumer of the routes apply its record, if that is new to it. */
    public List<Fault> toConsumers(RoutingTable routes, Duration deadline, boolean undoing) {
        List<OfferedService> added = routes.consumers().stream()
                .map(BoundService::offer)
                .filter(offer -> !subscriptions.containsKey(offer))
                .toList();
        if (!added.isEmpty()) {
            subscriptions.putAll(watchdog.call(
                    "subscribe to settings",
                    () -> added.stream()
                            .collect(toMap(offer -> offer, offer -> new ConsumerSubscription(context, offer)))));
            publisher.flush();
        }
        List<Fault> faults = new ArrayList<>();
        for (BoundService service : routes.consumers()) {
            OfferedService consumer = service.offer();
            UpdateQueue queue = requireNonNull(subscriptions.get(consumer))
                    .post(service, routes, unchecked.containsKey(consumer.name()));
            if (queue != null && queue.hasUpdates() && !consumer.owner().isHalted()) {
                faults.addAll(deliver(queue, pid -> true, deadline, undoing));
            }
        }
        return faults;
    }

    /** Forgets the consumers that the live routes do not have. */
    public void retain(RoutingTable live) {
        Set<OfferedService> offers =
                live.consumers().stream().map(BoundService::offer).collect(toSet());
        for (OfferedService offer : List.copyOf(subscriptions.keySet())) {
            if (!offers.contains(offer)) {
                Task.start("unsubscribe", null, requireNonNull(subscriptions.remove(offer))::close);
            }
        }
        pending.removeIf(queue -> queue.owner().isHalted());
    }
}
