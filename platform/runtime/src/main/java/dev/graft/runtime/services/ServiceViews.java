package dev.graft.runtime.services;

import static java.util.Objects.requireNonNull;
import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Server;
import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.felix.ServiceHiding;
import dev.graft.runtime.plugin.ComponentReference;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.requests.LateDestroy;
import dev.graft.runtime.requests.ServletRequests;
import dev.graft.runtime.requests.WhiteboardServices;
import dev.graft.runtime.staging.PluginBundles;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.service.condition.Condition;

/**
 * Decides which services a plugin sees: a staged one those of the next generation, a live one those of the live one, and
 * a leaving one those that it had. A plugin that moves to another generation is told what has come and gone for it.
 */
public final class ServiceViews {
    private final PluginBundles pluginBundles;
    private final Bundle framework;
    private volatile @Nullable ServiceReference<?> condition;
    private volatile long live;
    private long next;

    public ServiceViews(BundleContext context, PluginBundles pluginBundles, ServletRequests requests) {
        this.pluginBundles = pluginBundles;
        this.framework = (Bundle) pluginBundles.control();
        ServiceHiding.install(context, this::hiddenFrom);
        condition = context.registerService(
                        Condition.class,
                        Condition.INSTANCE,
                        FrameworkUtil.asDictionary(Map.of(Condition.CONDITION_ID, ComponentReference.LIVE)))
                .getReference();
        pluginBundles.control().intercept((bundle, service, real) -> {
            PluginInstance user = pluginBundles.of(bundle);
            PluginInstance provider = user == null ? null : pluginBundles.of(service.getBundle());
            if (user == null || provider == null || user.equals(provider)) {
                return real.get();
            } else if (requests.whiteboard(bundle).isEmpty()) {
                user.usage().uses(provider.plugin().id());
                return real.get();
            }
            // Each request uses only the servlet that its path leads to, and the whiteboard may remember one that has
            // gone.
            Object object = hiddenFrom(bundle).test(service) ? null : real.get();
            return object == null ? null : LateDestroy.around(provider, object);
        });
        // A delayed component would be deactivated when its last user moves on, while calls still run in it.
        pluginBundles.control().keepInUse((bundle, service) -> {
            PluginInstance provider = pluginBundles.of(service.getBundle());
            return provider != null
                    && provider.generations().hasEnd()
                    && !provider.isSealed()
                    && !bundle.equals(provider.bundle())
                    && !pluginBundles.isPlatform(bundle);
        });
    }

    private Predicate<ServiceReference<?>> hiddenFrom(Bundle viewer) {
        if (pluginBundles.isPlatform(viewer)) {
            return service -> false;
        }
        PluginInstance instance = pluginBundles.of(viewer);
        long generation = instance == null ? live : instance.generations().viewed(() -> live);
        return service -> {
            PluginInstance provider = pluginBundles.of(service.getBundle());
            if (provider != null) {
                return !provider.equals(instance) && !provider.generations().includes(generation);
            } else if (service.equals(condition)) {
                return instance != null && !instance.generations().hasCondition();
            }
            // The launcher knows the server by interfaces of the JDK, which plugins use for services of their own.
            return ServiceReferences.types(service).contains(Server.class.getName());
        };
    }

    /** Begins the next generation. */
    public void begin() {
        next++;
    }

    public void stage(PluginInstance instance) {
        instance.generations().begin(next);
        instance.generations().view(next);
    }

    public void takeOut(PluginInstance instance) {
        instance.generations().endBefore(next);
        instance.generations().view(live);
    }

    public void keep(PluginInstance instance) {
        instance.generations().endBefore(Long.MAX_VALUE);
        instance.generations().followLive();
    }

    public void reject(PluginInstance instance) {
        instance.generations().endBefore(next + 1);
    }

    /** Moves some live versions on to the next generation before the others. It runs their code. */
    public void advance(
            Collection<PluginInstance> viewers, Collection<PluginInstance> arriving, Collection<PluginInstance> leaving)
            throws ReflectiveOperationException {
        List<ServiceReference<?>> going = services(leaving);
        viewers.forEach(viewer -> viewer.generations().view(next));
        tell(notices(services(arriving), going, among(viewers)));
    }

    /** Takes {@link #advance} back. */
    public void retreat(
            Collection<PluginInstance> viewers, Collection<PluginInstance> arriving, Collection<PluginInstance> leaving)
            throws ReflectiveOperationException {
        List<ServiceReference<?>> going = services(arriving);
        viewers.forEach(viewer -> viewer.generations().followLive());
        tell(notices(services(leaving), going, among(viewers)));
    }

    /** Makes the next generation the live one, and returns what those must be told who have not moved on yet. */
    public List<ServiceEvent> switchOver(
            Collection<PluginInstance> advanced,
            Collection<PluginInstance> arriving,
            Collection<PluginInstance> leaving) {
        List<ServiceReference<?>> going = services(leaving);
        live = next;
        Stream.concat(advanced.stream(), arriving.stream())
                .forEach(viewer -> viewer.generations().followLive());
        Predicate<Bundle> moved = among(advanced).or(among(arriving));
        return notices(
                services(arriving),
                going,
                viewer -> !pluginBundles.isPlatform(viewer)
                        && !moved.test(viewer)
                        && Stream.ofNullable(pluginBundles.of(viewer))
                                .allMatch(one -> one.generations().followsLive()));
    }

    /** Gives versions the condition of being live or takes it from them, and returns what they must be told. */
    public List<ServiceEvent> condition(Collection<PluginInstance> viewers, boolean met) {
        List<PluginInstance> changed = viewers.stream()
                .filter(viewer -> viewer.generations().hasCondition() != met)
                .toList();
        changed.forEach(viewer -> viewer.generations().condition(met));
        return changed.isEmpty()
                ? List.of()
                : List.of(new ServiceHiding.Notice(
                        met ? ServiceEvent.REGISTERED : ServiceEvent.UNREGISTERING,
                        requireNonNull(condition),
                        among(changed)));
    }

    /** Hands notices to the listeners on this thread. */
    public void tell(List<ServiceEvent> notices) throws ReflectiveOperationException {
        for (ServiceEvent notice : notices) {
            if (notice.getType() == ServiceEvent.UNREGISTERING
                    || notice.getServiceReference().getBundle() != null) {
                Internals.fire(framework, notice);
            }
        }
    }

    /**
     * What comes is told first, so that nobody is left without a service in between. Servlets go first, while their
     * requests are held: Felix HTTP loses a path for good if the servlet that waits for it fails to initialise. It also
     * keeps a servlet that is withdrawn while it has no context, so contexts go after theirs and come before.
     */
    private static List<ServiceEvent> notices(
            List<ServiceReference<?>> coming, List<ServiceReference<?>> going, Predicate<Bundle> audience) {
        List<ServiceReference<?>> latestFirst = new ArrayList<>(going);
        Collections.reverse(latestFirst);
        Function<ServiceReference<?>, ServiceEvent> goes =
                service -> new ServiceHiding.Notice(ServiceEvent.UNREGISTERING, service, audience);
        return Stream.of(
                        latestFirst.stream()
                                .filter(WhiteboardServices::isForServlets)
                                .sorted(Comparator.comparing(WhiteboardServices::isContext))
                                .map(goes),
                        coming.stream()
                                .sorted(Comparator.comparing(service -> !WhiteboardServices.isContext(service)))
                                .<ServiceEvent>map(service ->
                                        new ServiceHiding.Notice(ServiceEvent.REGISTERED, service, audience)),
                        latestFirst.stream()
                                .filter(not(WhiteboardServices::isForServlets))
                                .map(goes))
                .flatMap(Function.identity())
                .toList();
    }

    private static Predicate<Bundle> among(Collection<PluginInstance> instances) {
        return instances.stream().map(PluginInstance::bundle).collect(toSet())::contains;
    }

    /** Returns the live plugins that have got some services. */
    public Set<PluginInstance> holders(List<ServiceReference<?>> services) {
        return services.stream()
                .flatMap(service -> Stream.ofNullable(service.getUsingBundles())
                        .flatMap(Stream::of)
                        .filter(user -> !user.equals(service.getBundle())))
                .flatMap(user -> Stream.ofNullable(pluginBundles.of(user)))
                .filter(user -> user.state().isLive() && !user.isHalted())
                .collect(toSet());
    }

    /** Returns the services that some versions have now, in the order of their registration. */
    public static List<ServiceReference<?>> services(Collection<PluginInstance> providers) {
        return providers.stream()
                .flatMap(provider -> ServiceReferences.registered(provider.bundle()).stream())
                .sorted(Comparator.comparing(service -> (Long) service.getProperty(Constants.SERVICE_ID)))
                .toList();
    }
}
