package dev.graft.runtime.delivery;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.routing.Reading;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Container;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Offer;
import dev.graft.runtime.staging.ServiceReader;
import dev.graft.runtime.staging.Task;
import dev.graft.runtime.staging.Watchdog;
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

/** The deliver step: has every receiver take what Config Admin now holds, and returns the refusals. */
public final class Delivery {
    private final BundleContext context;
    private final ConfigStore store;
    private final ServiceReader reader;
    private final Relay relay;
    private final Watchdog watchdog;
    private final Set<Mailbox> mail = ConcurrentHashMap.newKeySet();
    private final Map<String, Integer> unchecked = new ConcurrentHashMap<>();
    private final Map<Offer, Subscription> subscriptions = new HashMap<>();
    private volatile BiPredicate<Instance, String> withheld = (instance, pid) -> false;

    /** @param onLateMail asks for a run of the pipeline, since a live plugin has been sent something */
    public Delivery(
            BundleContext context, ConfigStore store, Container container, ServiceReader reader, Runnable onLateMail) {
        this.context = context;
        this.store = store;
        this.reader = reader;
        this.watchdog = container.watchdog();
        this.relay = new Relay(context, container, mailbox -> {
            mail.add(mailbox);
            // A starting plugin may wait for its settings, so it gets them at once.
            if (mailbox.owner().phase() == Instance.Phase.STAGED
                    && !mailbox.owner().isHalted()) {
                mailbox.send(pid -> !withheld.test(mailbox.owner(), pid));
            } else if (mailbox.hasMail()) {
                onLateMail.run();
            }
        });
        relay.open();
    }

    /** Names the PIDs that a starting plugin is not told of, since it would take their absence for a wish. */
    public void withhold(BiPredicate<Instance, String> unusable) {
        withheld = unusable;
    }

    /** Counts a bundle's write to a PID in or out. While it awaits its check, live plugins are not told of it. */
    public void unchecked(String pid, int writes) {
        unchecked.merge(pid, writes, (before, more) -> before + more == 0 ? null : before + more);
    }

    /** Tells whether a live plugin has been sent something that it has not been told. */
    public boolean hasMail() {
        return mail.stream().anyMatch(Mailbox::hasMail);
    }

    /**
     * Tells each {@code ManagedService} and factory, other than those of outgoing plugins.
     *
     * @param undoing whether earlier settings are being brought back, for which no receiver that hangs is waited for
     */
    public List<Fault> toManagedServices(Duration deadline, boolean undoing) {
        store.flush();
        List<Fault> faults = new ArrayList<>();
        for (Mailbox mailbox : List.copyOf(mail)) {
            if (mailbox.owner().isHalted()) {
                mail.remove(mailbox);
            } else if (!mailbox.owner().isOutgoing()) {
                mail.remove(mailbox);
                faults.addAll(tell(mailbox, pid -> !unchecked.containsKey(pid), deadline, undoing));
                if (mailbox.hasMail()) {
                    mail.add(mailbox);
                }
            }
        }
        return faults;
    }

    private static List<Fault> tell(Mailbox mailbox, Predicate<String> due, Duration deadline, boolean undoing) {
        mailbox.send(due);
        return undoing && mailbox.wasStuck() ? List.of() : mailbox.await(deadline);
    }

    /** Tells whether only the components of outgoing plugins read a PID, which must then not be told of it. */
    public boolean isLeaving(String pid, Collection<Instance> live) {
        List<Instance> readers = readers(pid, live);
        return !readers.isEmpty() && readers.stream().allMatch(Instance::isOutgoing);
    }

    private static List<Instance> readers(String pid, Collection<Instance> live) {
        return live.stream()
                .filter(instance -> !instance.isHalted()
                        && !instance.services().components().isEmpty()
                        && instance.services()
                                .configuredBy(Set.of(pid))
                                .findAny()
                                .isPresent())
                .toList();
    }

    /** Tells Declarative Services of a PID, and returns the failures of the live instances that stay. */
    public List<Fault> toComponents(String pid, Collection<Instance> live, Duration deadline) {
        List<Instance> staying = readers(pid, live).stream()
                .filter(instance -> !instance.isOutgoing())
                .toList();
        List<ConfigurationEvent> events = store.events(pid);
        return reader
                .after(staying, "refuses the settings of " + pid, () -> relay.tellComponents(events), deadline)
                .stream()
                .map(fault -> new Fault(fault.text(), fault.plugin(), Set.of(pid), false, Map.of()))
                .toList();
    }

    /** Has each config consumer of the routes apply its record, if that is new to it. */
    public List<Fault> toConsumers(Routes routes, Duration deadline, boolean undoing) {
        List<Offer> added = routes.consumers().stream()
                .map(Reading::offer)
                .filter(offer -> !subscriptions.containsKey(offer))
                .toList();
        if (!added.isEmpty()) {
            subscriptions.putAll(watchdog.call(
                    "subscribe to settings",
                    () -> added.stream().collect(toMap(offer -> offer, offer -> new Subscription(context, offer)))));
            store.flush();
        }
        List<Fault> faults = new ArrayList<>();
        for (Reading reading : routes.consumers()) {
            Offer consumer = reading.offer();
            Mailbox mailbox = requireNonNull(subscriptions.get(consumer))
                    .post(reading, routes, unchecked.containsKey(consumer.name()));
            if (mailbox != null && mailbox.hasMail() && !consumer.owner().isHalted()) {
                faults.addAll(tell(mailbox, pid -> true, deadline, undoing));
            }
        }
        return faults;
    }

    /** Forgets the consumers that the live routes do not have. */
    public void retain(Routes live) {
        Set<Offer> offers = live.consumers().stream().map(Reading::offer).collect(toSet());
        for (Offer offer : List.copyOf(subscriptions.keySet())) {
            if (!offers.contains(offer)) {
                Task.start("unsubscribe", null, requireNonNull(subscriptions.remove(offer))::close);
            }
        }
        mail.removeIf(mailbox -> mailbox.owner().isHalted());
    }
}
