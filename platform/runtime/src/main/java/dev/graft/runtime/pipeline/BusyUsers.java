package dev.graft.runtime.pipeline;

import dev.graft.runtime.plan.Plan;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.services.NeededServices;
import dev.graft.runtime.services.ServiceViews;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.ServiceReference;

/**
 * Finds the plugins to swap together with their providers. A component with a static reference is made anew for the next
 * provider, which would have to wait for a long call in it.
 */
record BusyUsers(PipelineContext context, LiveState before, CallGates gates) {
    /** Returns their ids. It may take a moment to tell a long call from a short one. */
    List<String> of(Plan plan) {
        List<PluginInstance> outgoing = before.takenOutBy(plan);
        List<ServiceReference<?>> going = new ArrayList<>(ServiceViews.services(outgoing.stream()
                .filter(one -> plan.swaps().contains(one.plugin().name()))
                .toList()));
        if (going.isEmpty()) {
            return List.of();
        }
        Predicate<PluginInstance> overlaps = user -> !outgoing.contains(user) && !user.mustRestart();
        // A user may register its own services anew for the next provider.
        List<PluginInstance> between =
                context.views().holders(going).stream().filter(overlaps).toList();
        going.addAll(ServiceViews.services(between));
        List<PluginInstance> busy = gates.inLongCalls(before.running()
                .filter(overlaps.and(user -> NeededServices.isDisturbed(user, List.of(), going)))
                .toList());
        return Stream.concat(
                        busy.stream(),
                        between.stream()
                                .filter(one -> busy.stream()
                                        .anyMatch(user -> NeededServices.isDisturbed(
                                                user, List.of(), ServiceViews.services(List.of(one))))))
                .map(user -> user.plugin().id())
                .toList();
    }
}
