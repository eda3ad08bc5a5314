package dev.graft.runtime.delivery;

import dev.graft.runtime.felix.ServiceHiding;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.runtime.staging.PluginRunner;
import java.util.ArrayList;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationException;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.ManagedServiceFactory;

/**
 * Stands between Config Admin and the plugins. Config Admin has one thread for all receivers, tells both sides of a
 * swap, and only logs a refusal. So it is shown a stand-in for each {@code ManagedService} and factory, and Declarative
 * Services gets its events from here.
 */
final class ManagedServiceRelay {
    private static final Object DELETED = "deleted";

    private final BundleContext context;
    private final PluginBundles pluginBundles;
    private final Consumer<UpdateQueue> onUpdate;
    private final Map<ServiceReference<?>, StandIn> standIns = new ConcurrentHashMap<>();
    private final Set<ServiceReference<?>> componentListeners = ConcurrentHashMap.newKeySet();

    private record StandIn(List<String> pids, List<ServiceRegistration<?>> registrations) {}

    ManagedServiceRelay(BundleContext context, PluginBundles pluginBundles, Consumer<UpdateQueue> onUpdate) {
        this.context = context;
        this.pluginBundles = pluginBundles;
        this.onUpdate = onUpdate;
    }

    void open() {
        Bundle admin = context.getServiceReference(ConfigurationAdmin.class).getBundle();
        ServiceHiding.install(
                context, reference -> isRelayed(reference) || isComponentListener(reference) ? admin::equals : null);
        context.addServiceListener((AllServiceListener) event -> {
            ServiceReference<?> reference = event.getServiceReference();
            boolean gone = event.getType() == ServiceEvent.UNREGISTERING;
            if (isComponentListener(reference)) {
                var unused = gone ? componentListeners.remove(reference) : componentListeners.add(reference);
            } else if (PluginRunner.isManaged(reference)) {
                follow(
                        reference,
                        gone ? List.of() : PluginRunner.strings(reference.getProperty(Constants.SERVICE_PID)));
            }
        });
    }

    private boolean isRelayed(ServiceReference<?> reference) {
        return pluginBundles.of(reference.getBundle()) != null && PluginRunner.isManaged(reference);
    }

    /** Declarative Services registers its listener in the name of Config Admin's bundle, so only its text tells it. */
    private static boolean isComponentListener(ServiceReference<?> reference) {
        return "Declarative Services Configuration Support Listener"
                .equals(reference.getProperty(Constants.SERVICE_DESCRIPTION));
    }

    private void follow(ServiceReference<?> reference, List<String> pids) {
        StandIn old = standIns.get(reference);
        if (old != null && old.pids().equals(pids)) {
            return;
        }
        if (old != null) {
            standIns.remove(reference);
            old.registrations().forEach(ServiceRegistration::unregister);
        }
        PluginInstance owner = pluginBundles.of(reference.getBundle());
        if (owner != null && !pids.isEmpty()) {
            UpdateQueue queue = new UpdateQueue(owner);
            List<ServiceRegistration<?>> registrations = new ArrayList<>();
            for (String pid : pids) {
                if (PluginRunner.types(reference).contains(ManagedService.class.getName())) {
                    registrations.add(register(context, ManagedService.class, single(reference, pid, queue), pid));
                }
                if (PluginRunner.types(reference).contains(ManagedServiceFactory.class.getName())) {
                    registrations.add(
                            register(context, ManagedServiceFactory.class, factory(reference, pid, queue), pid));
                }
            }
            standIns.put(reference, new StandIn(pids, registrations));
        }
    }

    static <S> ServiceRegistration<S> register(BundleContext context, Class<S> type, S service, String pid) {
        return context.registerService(type, service, FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_PID, pid)));
    }

    private ManagedService single(ServiceReference<?> reference, String pid, UpdateQueue queue) {
        return properties -> post(
                queue,
                pid,
                fingerprint(properties),
                reference,
                service -> ((ManagedService) service).updated(properties));
    }

    private ManagedServiceFactory factory(ServiceReference<?> reference, String factoryPid, UpdateQueue queue) {
        return new ManagedServiceFactory() {
            @Override
            public String getName() {
                return factoryPid;
            }

            @Override
            public void updated(String pid, Dictionary<String, ?> properties) {
                post(
                        queue,
                        ConfigPublisher.name(pid, factoryPid),
                        fingerprint(properties),
                        reference,
                        service -> ((ManagedServiceFactory) service).updated(pid, properties));
            }

            @Override
            public void deleted(String pid) {
                String name = ConfigPublisher.name(pid, factoryPid);
                if (queue.wasDelivered(name)) {
                    post(queue, name, DELETED, reference, service -> ((ManagedServiceFactory) service).deleted(pid));
                } else {
                    queue.discard(name);
                }
            }
        };
    }

    private interface Message {
        void deliver(Object service) throws ConfigurationException;
    }

    private void post(
            UpdateQueue queue, String pid, Object fingerprint, ServiceReference<?> reference, Message message) {
        queue.put(new UpdateQueue.Update(pid, fingerprint, () -> {
            Object service = context.getService(reference);
            if (service != null) {
                message.deliver(service);
            }
        }));
        onUpdate.accept(queue);
    }

    private static Object fingerprint(@Nullable Dictionary<String, ?> properties) {
        return ConfigPublisher.fingerprint(properties == null ? null : ConfigPublisher.values(properties));
    }

    /** Hands events to Declarative Services, which runs its components' code on this thread. */
    void deliverToComponents(List<ConfigurationEvent> events) {
        for (ServiceReference<?> reference : componentListeners) {
            if (context.getService(reference) instanceof ConfigurationListener listener) {
                events.forEach(listener::configurationEvent);
            }
        }
    }
}
