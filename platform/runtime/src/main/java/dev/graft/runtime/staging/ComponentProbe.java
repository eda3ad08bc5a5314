package dev.graft.runtime.staging;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.felix.DeclarativeServices;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.Constants;
import org.osgi.framework.Filter;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.hooks.service.ListenerHook;

/**
 * Activates those delayed components of a staged version that would be used once it is live, since such a component
 * fails only when it is first fetched. The others stay inactive, as on Felix.
 */
final class ComponentProbe {
    // A filter that any service passes is a monitor's, and not a whiteboard's.
    private static final Map<String, Object> ANY_SERVICE = Map.of(
            Constants.OBJECTCLASS,
            new String[] {Object.class.getName()},
            Constants.SERVICE_ID,
            0L,
            Constants.SERVICE_SCOPE,
            Constants.SCOPE_BUNDLE);

    private final BundleContext context;
    private final PluginBundles pluginBundles;
    private final DeclarativeServices components;
    private final Map<Long, List<String>> filters = new ConcurrentHashMap<>();
    private final Map<Long, Set<String>> usedBefore = new ConcurrentHashMap<>();
    private final Map<Long, Set<String>> retried = new ConcurrentHashMap<>();
    private final Set<ServiceReference<?>> held = ConcurrentHashMap.newKeySet();

    ComponentProbe(BundleContext context, PluginBundles pluginBundles, DeclarativeServices components) {
        this.context = context;
        this.pluginBundles = pluginBundles;
        this.components = components;
        context.registerService(
                ListenerHook.class,
                new ListenerHook() {
                    @Override
                    public void added(Collection<ListenerInfo> listeners) {
                        listeners.forEach(
                                listener -> filters(listener).ifPresent(all -> all.add(listener.getFilter())));
                    }

                    @Override
                    public void removed(Collection<ListenerInfo> listeners) {
                        listeners.forEach(
                                listener -> filters(listener).ifPresent(all -> all.remove(listener.getFilter())));
                    }
                },
                null);
        context.addBundleListener((SynchronousBundleListener) event -> {
            if (event.getType() == BundleEvent.STOPPED || event.getType() == BundleEvent.UNINSTALLED) {
                filters.remove(event.getBundle().getBundleId());
            }
            if (event.getType() == BundleEvent.UNINSTALLED) {
                usedBefore.remove(event.getBundle().getBundleId());
                held.removeIf(reference -> reference.getBundle() == null);
            }
        });
    }

    private Optional<List<String>> filters(ListenerHook.ListenerInfo listener) {
        try {
            long id = listener.getBundleContext().getBundle().getBundleId();
            return listener.getFilter() == null
                    ? Optional.empty()
                    : Optional.of(filters.computeIfAbsent(id, absent -> new CopyOnWriteArrayList<>()));
        } catch (IllegalStateException stoppedMeanwhile) {
            return Optional.empty();
        }
    }

    /** Notes which components of a version are in use, before it is stopped for its successor. */
    void noteUse(PluginInstance predecessor, PluginInstance successor) {
        usedBefore.put(
                successor.bundle().getBundleId(),
                ServiceReferences.registered(predecessor.bundle()).stream()
                        .filter(reference -> Stream.ofNullable(reference.getUsingBundles())
                                .flatMap(Stream::of)
                                .anyMatch(user -> !user.equals(context.getBundle())))
                        .map(ServiceReferences::componentName)
                        .collect(toSet()));
    }

    /** Has some components of a live version count as used, once. */
    void retry(PluginInstance instance, Set<String> names) {
        retried.put(instance.bundle().getBundleId(), names);
    }

    /** Fetches the services of a version's components that count as used, and returns those that cannot be made. */
    List<ServiceReference<?>> probe(PluginInstance instance, List<ServiceReference<?>> services) {
        boolean staged = instance.state().isStaged();
        long id = instance.bundle().getBundleId();
        Set<String> used = requireNonNullElse(staged ? usedBefore.get(id) : retried.remove(id), Set.of());
        List<ServiceReference<?>> failed = new ArrayList<>();
        for (ServiceReference<?> service : services) {
            if (!held.contains(service)
                    && (used.contains(ServiceReferences.componentName(service)) || (staged && isAwaited(service)))) {
                var unused = context.getService(service) == null ? failed.add(service) : held.add(service);
            }
        }
        return failed;
    }

    private boolean isAwaited(ServiceReference<?> service) {
        return pluginBundles.all().stream()
                .filter(other -> other.state() == VersionState.LIVE)
                .anyMatch(other -> filters.getOrDefault(other.bundle().getBundleId(), List.of()).stream()
                                .anyMatch(filter -> selects(filter, service))
                        && !bindsByItself(other, service));
    }

    private boolean selects(String text, ServiceReference<?> service) {
        try {
            Filter filter = context.createFilter(text);
            return filter.match(service) && !filter.matches(ANY_SERVICE);
        } catch (InvalidSyntaxException cannotBeAListeners) {
            return false;
        }
    }

    /** Declarative Services listens for every reference, used or not, and fetches at once what it does use. */
    private boolean bindsByItself(PluginInstance listener, ServiceReference<?> service) {
        return components.runtime().stream()
                .flatMap(runtime -> runtime.getComponentDescriptionDTOs(listener.bundle()).stream())
                .flatMap(description -> Stream.of(description.references))
                .anyMatch(reference -> ServiceReferences.types(service).contains(reference.interfaceName));
    }

    /** Lets go of the components whose users have had the time to move over, so that unused ones are deactivated. */
    void release() {
        for (ServiceReference<?> service : List.copyOf(held)) {
            PluginInstance owner = pluginBundles.of(service.getBundle());
            if (owner == null
                    || (owner.state().isLive()
                            && pluginBundles.all().stream()
                                    .noneMatch(other -> other.state() == VersionState.DRAINING
                                            && other.plugin()
                                                    .id()
                                                    .equals(owner.plugin().id())))) {
                held.remove(service);
                Task.start("release a component", null, () -> context.ungetService(service));
            }
        }
    }
}
