package dev.graft.runtime.pipeline;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.felix.ServiceHiding;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.requests.WhiteboardServices;
import dev.graft.runtime.services.NeededServices;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.osgi.framework.hooks.service.ListenerHook;

/**
 * Keeps calls out of a service that a plugin replaces as it takes new settings. Only its code knows whether it will, so
 * this waits for the calls when it does.
 */
final class Withdrawals implements EventListenerHook {
    private final PipelineContext context;
    private final CallGates gates;
    private volatile Predicate<PluginInstance> configured = instance -> false;

    Withdrawals(PipelineContext context, CallGates gates) {
        this.context = context;
        this.gates = gates;
    }

    /** Names the plugins that are being given new settings. */
    void watch(Predicate<PluginInstance> which) {
        configured = which;
    }

    @Override
    public void event(ServiceEvent event, Map<BundleContext, Collection<ListenerHook.ListenerInfo>> listeners) {
        ServiceReference<?> service = event.getServiceReference();
        PluginInstance provider = context.pluginBundles().of(service.getBundle());
        if (provider == null
                || provider.state() != VersionState.LIVE
                || event instanceof ServiceHiding.Notice
                || !configured.test(provider)
                || !context.calls().isAwaitedThread()) {
            return;
        }
        boolean goes = event.getType() == ServiceEvent.UNREGISTERING
                // The whiteboards take a servlet or a resource down and up again for new properties.
                || (event.getType() == ServiceEvent.MODIFIED
                        && (WhiteboardServices.isForServlets(service) || WhiteboardServices.isForJaxRs(service)));
        List<PluginInstance> harmed = goes
                ? Stream.ofNullable(service.getUsingBundles())
                                .flatMap(Stream::of)
                                .anyMatch(user -> !user.equals(provider.bundle())
                                        && context.pluginBundles().of(user) != null)
                        ? List.of(provider)
                        : List.of()
                : context.pluginBundles().all().stream()
                        .filter(user ->
                                !user.isHalted() && NeededServices.isDisturbed(user, List.of(service), List.of()))
                        .toList();
        if (!harmed.isEmpty()) {
            ServerSettings settings = context.settings().get();
            // The delivery itself has only the start-timeout.
            var unused = gates.drain(
                    harmed,
                    call -> false,
                    Collections.min(List.of(
                            settings.restartTimeout(), settings.startTimeout().dividedBy(2))));
        }
    }
}
