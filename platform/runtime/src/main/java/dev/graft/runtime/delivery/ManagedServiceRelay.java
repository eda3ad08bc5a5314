package dev.graft.runtime.delivery;

import static java.util.Objects.requireNonNullElse;

import dev.graft.felix.StandIns;
import dev.graft.runtime.configadmin.ConfigAdminGateway;
import dev.graft.runtime.configadmin.TypedValues;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.store.journal.StoredConfiguration;
import java.util.Collection;
import java.util.Comparator;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.ConfigurationException;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.cm.ConfigurationPlugin;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.ManagedServiceFactory;
import org.osgi.service.cm.SynchronousConfigurationListener;

/**
 * Stands between Config Admin and the plugins' {@code ManagedService}s and factories. Config Admin has one thread for
 * all of them, tells both sides of a swap, and only logs a refusal. So when it gets such a service it is given a
 * stand-in, which fills a queue. It still sees the real registration, and so matches locations and targets itself.
 */
final class ManagedServiceRelay {
    private static final Object DELETED = "deleted";
    private static final Set<Class<?>> RECEIVERS = Set.of(ManagedService.class, ManagedServiceFactory.class);
    private static final List<Class<?>> CALLBACKS = List.of(
            ManagedService.class,
            ManagedServiceFactory.class,
            ConfigurationPlugin.class,
            ConfigurationListener.class,
            SynchronousConfigurationListener.class);

    private final BundleContext context;
    private final ConfigAdminGateway gateway;
    private final Dispatch dispatch;
    private final Map<ServiceReference<?>, Receiver> receivers = new ConcurrentHashMap<>();

    /** Decides when a receiver is told. */
    interface Dispatch {
        boolean isProvisional(UpdateQueue queue, String pid);

        /** Hears that a queue has been given an update, on Config Admin's thread. */
        void posted(UpdateQueue queue);
    }

    ManagedServiceRelay(
            BundleContext context, ConfigAdminGateway gateway, PluginBundles pluginBundles, Dispatch dispatch) {
        this.context = context;
        this.gateway = gateway;
        this.dispatch = dispatch;
        pluginBundles.control().intercept((user, reference, real) -> {
            PluginInstance owner = gateway.isConfigAdmin(user) && ServiceReferences.isManaged(reference)
                    ? pluginBundles.of(reference.getBundle())
                    : null;
            // What another bundle has made of a version is as foreign as what it installs, until that is recorded.
            return owner == null || owner.isRestarted() || !owner.isInstalled()
                    ? real.get()
                    : standIn(receiver(reference, owner), real);
        });
        context.addServiceListener((AllServiceListener) event -> {
            if (event.getType() == ServiceEvent.UNREGISTERING) {
                receivers.remove(event.getServiceReference());
            }
        });
    }

    private Receiver receiver(ServiceReference<?> reference, PluginInstance owner) {
        return receivers.compute(
                reference, (same, known) -> known != null ? known : new Receiver(reference, new UpdateQueue(owner)));
    }

    Stream<UpdateQueue> queues() {
        // One may have been withdrawn just as Config Admin got it.
        receivers.keySet().removeIf(reference -> reference.getBundle() == null);
        return receivers.values().stream().map(receiver -> receiver.queue);
    }

    /** One object may be a listener or a {@code ConfigurationPlugin} too, and as that is called directly. */
    private static @Nullable Object standIn(Receiver receiver, Supplier<@Nullable Object> real) {
        List<String> names = ServiceReferences.types(receiver.reference);
        List<Class<?>> types = CALLBACKS.stream()
                .filter(type -> names.contains(type.getName()))
                .toList();
        Object other = RECEIVERS.containsAll(types) ? receiver : real.get();
        return other == null
                ? null
                : StandIns.of(
                        other,
                        types,
                        (method, arguments) -> StandIns.invoke(
                                RECEIVERS.contains(method.getDeclaringClass()) ? receiver : other, method, arguments));
    }

    /** Tells the versions of a dry run what one of them has written. */
    void tellStaged(
            String pid,
            @Nullable String factoryPid,
            Dictionary<String, ?> properties,
            Collection<PluginInstance> staged) {
        for (PluginInstance owner : staged) {
            for (ServiceReference<?> reference : ServiceReferences.registered(owner.bundle())) {
                boolean reads = ServiceReferences.strings(reference.getProperty(Constants.SERVICE_PID))
                        .contains(requireNonNullElse(factoryPid, pid));
                if (reads
                        && factoryPid == null
                        && ServiceReferences.types(reference).contains(ManagedService.class.getName())) {
                    receiver(reference, owner).updated(properties);
                } else if (reads
                        && factoryPid != null
                        && ServiceReferences.types(reference).contains(ManagedServiceFactory.class.getName())) {
                    receiver(reference, owner).updated(pid, properties);
                }
            }
        }
    }

    private interface Message {
        void deliver(Object service) throws ConfigurationException;
    }

    private final class Receiver implements ManagedService, ManagedServiceFactory {
        private final ServiceReference<?> reference;
        private final UpdateQueue queue;
        // For each PID of the service, the configuration that it was last sent; empty for none.
        private final Map<String, String> sent = new ConcurrentHashMap<>();

        Receiver(ServiceReference<?> reference, UpdateQueue queue) {
            this.reference = reference;
            this.queue = queue;
        }

        private List<String> pids() {
            return ServiceReferences.strings(reference.getProperty(Constants.SERVICE_PID));
        }

        @Override
        public void updated(@Nullable Dictionary<String, ?> properties) {
            List<String> pids = pids();
            if (!pids.containsAll(sent.keySet())) {
                sent.clear();
            }
            String name = properties == null ? "" : String.valueOf(properties.get(Constants.SERVICE_PID));
            String pid =
                    properties == null ? withoutSettings(pids) : pids.contains(name) ? name : name.split("\\|", 2)[0];
            String earlier = requireNonNullElse(sent.put(pid, name), "");
            boolean provisional = Stream.of(pid, name, earlier).anyMatch(one -> dispatch.isProvisional(queue, one));
            post(pid, fingerprint(properties), provisional, service -> ((ManagedService) service).updated(properties));
        }

        /** Config Admin does not say which of a service's PIDs a null is for. It begins with each in turn. */
        private String withoutSettings(List<String> pids) {
            return Stream.of(
                            pids.stream().filter(pid -> !sent.containsKey(pid)),
                            pids.stream()
                                    .filter(pid -> !sent.getOrDefault(pid, "").isEmpty())
                                    .sorted(Comparator.comparing(pid -> gateway.digest(sent.getOrDefault(pid, "")))),
                            pids.stream())
                    .flatMap(Function.identity())
                    .findFirst()
                    .orElse("");
        }

        @Override
        public String getName() {
            return String.join(", ", pids());
        }

        @Override
        public void updated(String pid, Dictionary<String, ?> properties) {
            String name = name(pid);
            post(
                    name,
                    fingerprint(properties),
                    dispatch.isProvisional(queue, name),
                    service -> ((ManagedServiceFactory) service).updated(pid, properties));
        }

        @Override
        public void deleted(String pid) {
            String name = name(pid);
            boolean provisional = dispatch.isProvisional(queue, name);
            if (provisional && !queue.wasDelivered(name)) {
                queue.discard(name);
                return;
            }
            post(name, DELETED, provisional, service -> {
                queue.forget(name);
                ((ManagedServiceFactory) service).deleted(pid);
            });
        }

        private String name(String pid) {
            return pid.contains("~")
                    ? pid
                    : StoredConfiguration.name(pid, pid.substring(0, Math.max(0, pid.lastIndexOf('.'))));
        }

        private void post(String pid, Object fingerprint, boolean provisional, Message message) {
            queue.put(new UpdateQueue.Update(pid, fingerprint, provisional, () -> {
                Object service = context.getService(reference);
                if (service != null) {
                    try {
                        message.deliver(service);
                    } finally {
                        context.ungetService(reference);
                    }
                }
            }));
            dispatch.posted(queue);
        }
    }

    private static Object fingerprint(@Nullable Dictionary<String, ?> properties) {
        return TypedValues.digest(properties == null ? null : TypedValues.of(properties));
    }
}
