package dev.graft.runtime.delivery;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.configadmin.ConfigAdminGateway;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.store.journal.StoredConfiguration;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.cm.SynchronousConfigurationListener;
import org.osgi.service.coordinator.Coordination;
import org.osgi.service.coordinator.Coordinator;
import org.osgi.service.coordinator.Participant;

/**
 * Tells Declarative Services of configurations in Config Admin's stead. It runs components' code on the thread that
 * tells it. So a change's events wait for the deliver step, and bundles' go to a thread that can be given up on.
 */
final class ComponentEvents {
    private static final String DESCRIPTION = "Declarative Services Configuration Support Listener";

    private final BundleContext context;
    private final ConfigAdminGateway gateway;
    private final Function<String, @Nullable ClassLoader> beforeEvent;
    private final Set<ServiceReference<?>> listeners = ConcurrentHashMap.newKeySet();
    private final Set<ServiceReference<?>> coordinators = ConcurrentHashMap.newKeySet();
    private final Deque<ConfigurationEvent> queue = new ArrayDeque<>();
    private final Map<String, List<ConfigurationEvent>> held = new LinkedHashMap<>();
    // By PID, the digest of the values that Declarative Services was last told of.
    private final Map<String, String> told = new HashMap<>();
    private @Nullable Task worker;
    private long busySince;

    /**
     * @param isHeld tells the PIDs whose events must wait
     * @param beforeEvent hears the PID of each event that no change waits for, and gives the context class loader
     */
    ComponentEvents(
            BundleContext context,
            ConfigAdminGateway gateway,
            PluginBundles pluginBundles,
            Predicate<String> isHeld,
            Function<String, @Nullable ClassLoader> beforeEvent) {
        this.context = context;
        this.gateway = gateway;
        this.beforeEvent = beforeEvent;
        ConfigurationListener deaf = event -> {};
        pluginBundles
                .control()
                .intercept((user, reference, real) ->
                        gateway.isConfigAdmin(user) && isListener(reference) ? deaf : real.get());
        context.addServiceListener((AllServiceListener) event -> {
            ServiceReference<?> reference = event.getServiceReference();
            if (event.getType() == ServiceEvent.UNREGISTERING) {
                listeners.remove(reference);
                coordinators.remove(reference);
            } else if (isListener(reference)) {
                listeners.add(reference);
            } else if (ServiceReferences.types(reference).contains(Coordinator.class.getName())) {
                coordinators.add(reference);
            }
        });
        SynchronousConfigurationListener spy = event -> {
            if (event.getType() != ConfigurationEvent.CM_LOCATION_CHANGED
                    && (gateway.isPublishing() || isHeld.test(name(event)))) {
                hold(event);
            } else if (!joinsCoordination(event)) {
                pass(event);
            }
        };
        context.registerService(SynchronousConfigurationListener.class, spy, null);
    }

    /** Declarative Services registers its listener in the name of Config Admin's bundle, so only its text tells it. */
    private static boolean isListener(ServiceReference<?> reference) {
        return DESCRIPTION.equals(reference.getProperty(Constants.SERVICE_DESCRIPTION));
    }

    private static String name(ConfigurationEvent event) {
        return StoredConfiguration.name(event.getPid(), event.getFactoryPid());
    }

    /** Listeners hear of what is written within a coordination only when that ends. */
    private boolean joinsCoordination(ConfigurationEvent event) {
        ServiceReference<?> best =
                coordinators.stream().max(ServiceReference::compareTo).orElse(null);
        Coordination coordination =
                best != null && context.getService(best) instanceof Coordinator coordinator ? coordinator.peek() : null;
        if (coordination == null || coordination.isTerminated()) {
            return false;
        }
        coordination.addParticipant(new Participant() {
            @Override
            public void ended(Coordination over) {
                pass(event);
            }

            @Override
            public void failed(Coordination over) {
                pass(event);
            }
        });
        return true;
    }

    private synchronized void hold(ConfigurationEvent event) {
        List<ConfigurationEvent> events = held.computeIfAbsent(name(event), absent -> new ArrayList<>(1));
        events.removeIf(earlier ->
                earlier.getType() == ConfigurationEvent.CM_UPDATED || event.getType() == ConfigurationEvent.CM_DELETED);
        events.add(event);
    }

    private synchronized void pass(ConfigurationEvent event) {
        if (event.getType() != ConfigurationEvent.CM_LOCATION_CHANGED) {
            noteTold(name(event));
        }
        ConfigurationEvent last = queue.peekLast();
        // Declarative Services reads the configuration itself, so the same event twice in a row says nothing new.
        if (!listeners.isEmpty()
                && (last == null
                        || last.getType() != event.getType()
                        || !last.getPid().equals(event.getPid()))) {
            queue.add(event);
            startWorker();
        }
    }

    private void noteTold(String name) {
        String digest = gateway.digest(name);
        told.compute(name, (same, old) -> digest.isEmpty() ? null : digest);
    }

    private void startWorker() {
        if (worker == null && !queue.isEmpty()) {
            busySince = System.nanoTime();
            // By this name a component that hangs in it is found and reported.
            worker = Task.start("callback for components", null, () -> {
                for (ConfigurationEvent event = next(); event != null; event = next()) {
                    Thread.currentThread().setContextClassLoader(beforeEvent.apply(name(event)));
                    List<ConfigurationEvent> one = List.of(event);
                    Task.attempt(() -> deliver(one));
                }
            });
        }
    }

    private synchronized @Nullable ConfigurationEvent next() {
        if (worker == null || !worker.thread().equals(Thread.currentThread())) {
            return null;
        }
        busySince = System.nanoTime();
        worker = queue.isEmpty() ? null : worker;
        return queue.poll();
    }

    /** Goes on without a component that has kept the others from their events for too long. */
    synchronized void passHang(Duration patience) {
        if (worker != null && Duration.ofNanos(System.nanoTime() - busySince).compareTo(patience) > 0) {
            worker = null;
            startWorker();
        }
    }

    /** Gives the events that no change waits for a while to arrive. */
    void settle(Duration patience) {
        Task current;
        synchronized (this) {
            current = worker;
        }
        if (current != null) {
            var unused = current.join(patience);
        }
    }

    /** Returns those of the PIDs whose events wait, and have news. Values that were changed and changed back are none. */
    synchronized Set<String> withNews(Set<String> names) {
        return names.stream()
                .filter(name -> held.containsKey(name) && !gateway.digest(name).equals(told.getOrDefault(name, "")))
                .collect(toSet());
    }

    /** Returns the events that wait for a PID, for the caller to deliver or to drop. */
    synchronized List<ConfigurationEvent> take(String name) {
        noteTold(name);
        return requireNonNullElse(held.remove(name), List.of());
    }

    /** Passes on the events that need wait no longer. */
    synchronized void release(Predicate<String> isHeld) {
        Set<String> free = held.keySet().stream().filter(isHeld.negate()).collect(toSet());
        withNews(free).forEach(name -> take(name).forEach(this::pass));
        held.keySet().removeAll(free);
    }

    /** Tells of what a dry run has written. Live components find their own configuration unchanged, and do nothing. */
    synchronized void tellStaged(ConfigurationEvent event) {
        queue.add(event);
        startWorker();
    }

    /** Hands events to Declarative Services on this thread. */
    void deliver(List<ConfigurationEvent> events) {
        for (ServiceReference<?> reference : listeners) {
            if (context.getService(reference) instanceof ConfigurationListener listener) {
                events.forEach(listener::configurationEvent);
            }
        }
    }
}
