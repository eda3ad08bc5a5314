package dev.graft.runtime.pipeline;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.felix.ServiceHiding;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.requests.WhiteboardServices;
import dev.graft.runtime.services.NeededServices;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.osgi.framework.hooks.service.ListenerHook;

/**
 * Keeps calls out of a service that a live plugin replaces as it takes new settings or providers. Only its code knows
 * whether it will, so this waits for the calls when it does.
 */
final class Withdrawals implements EventListenerHook {
    private final PipelineContext context;
    private final CallGates gates;
    private final Queue<ServiceReference<?>> servlets = new ConcurrentLinkedQueue<>();
    private final AtomicLong waited = new AtomicLong();
    private volatile boolean watching;

    Withdrawals(PipelineContext context, CallGates gates) {
        this.context = context;
        this.gates = gates;
    }

    /** Begins or ends the part of a change that reaches live plugins. */
    void watch(boolean now) {
        watching = now;
        if (!now) {
            servlets.clear();
            waited.set(0);
        }
    }

    /** Returns the servlets and filters that live plugins have registered meanwhile. */
    List<ServiceReference<?>> takeServlets() {
        return Stream.generate(servlets::poll).takeWhile(Objects::nonNull).toList();
    }

    @Override
    public void event(ServiceEvent event, Map<BundleContext, Collection<ListenerHook.ListenerInfo>> listeners) {
        ServiceReference<?> service = event.getServiceReference();
        PluginInstance provider = watching ? context.pluginBundles().of(service.getBundle()) : null;
        if (provider == null
                || provider.state() != VersionState.LIVE
                || event instanceof ServiceHiding.Notice
                || !context.calls().isAwaitedThread()) {
            return;
        }
        if (event.getType() != ServiceEvent.UNREGISTERING && WhiteboardServices.isForServlets(service)) {
            servlets.add(service);
        }
        List<PluginInstance> harmed = harmed(event, provider);
        if (!harmed.isEmpty()) {
            ServerSettings settings = context.settings().get();
            // The plugin's code has only the start-timeout for all that it does.
            Duration most = Collections.min(
                    List.of(settings.restartTimeout(), settings.startTimeout().dividedBy(2)));
            long start = System.nanoTime();
            var unused = gates.drain(harmed, call -> false, most.minusNanos(waited.get()));
            waited.addAndGet(System.nanoTime() - start);
        }
    }

    private List<PluginInstance> harmed(ServiceEvent event, PluginInstance provider) {
        ServiceReference<?> service = event.getServiceReference();
        // The whiteboards take a servlet or a resource down and up again for new properties.
        if (event.getType() == ServiceEvent.UNREGISTERING
                || (event.getType() == ServiceEvent.MODIFIED
                        && (WhiteboardServices.isForServlets(service) || WhiteboardServices.isForJaxRs(service)))) {
            boolean offer = ServiceReferences.isComponent(service)
                    && !ServiceReferences.kinds(service).isEmpty();
            return offer || !context.views().holders(List.of(service)).isEmpty() ? List.of(provider) : List.of();
        }
        return context.pluginBundles().all().stream()
                .filter(user -> !user.isHalted() && NeededServices.isDisturbed(user, List.of(service), List.of()))
                .toList();
    }
}
