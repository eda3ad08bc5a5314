package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.dispatch.RunningCall;
import dev.graft.runtime.dispatch.RunningCalls;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.staging.Retirement;
import dev.graft.settings.bind.SharedStrategies;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.osgi.framework.Bundle;

/** Lets go of the strategies in the records that one change has made or replaced, each when no call can use it. */
final class RecordLeases implements Supplier<SharedStrategies.Lease> {
    private final PipelineContext context;
    private final Queue<SharedStrategies.Lease> made = new ConcurrentLinkedQueue<>();

    RecordLeases(PipelineContext context) {
        this.context = context;
    }

    @Override
    public SharedStrategies.Lease get() {
        SharedStrategies.Lease lease = context.pluginBundles().strategies().new Lease();
        made.add(lease);
        return lease;
    }

    /** Ends the change, given the routes that were live before it and those that are now. */
    void end(RoutingTable before, RoutingTable now) {
        Set<BoundService> kept = now.services();
        Set<SharedStrategies.Lease> live =
                kept.stream().map(BoundService::lease).collect(toSet());
        for (SharedStrategies.Lease lease = made.poll(); lease != null; lease = made.poll()) {
            if (!live.contains(lease)) {
                lease.leave();
            }
        }
        RunningCalls calls = context.calls();
        Duration drain = context.settings().get().drainTimeout();
        for (BoundService service : before.services()) {
            if (!kept.contains(service)) {
                // A call that moves on by latest can no longer reach it, so the routes are looked at each time.
                Predicate<RunningCall> reaches =
                        call -> call.routes().commands().containsValue(service);
                List<RunningCall> callers = service.lease().isEmpty()
                        ? List.of()
                        : calls.mayRunCommands().filter(reaches).toList();
                Retirement.after(
                        () -> !calls.anyRuns(callers.stream().filter(reaches).toList()), drain, service.lease()::leave);
            }
        }
        context.delivery().takeFormerRecords(now).forEach(service -> endConsumed(service, drain));
    }

    /** Any call that runs now may have got the record from its consumer, and a leaving consumer keeps it until it stops. */
    private void endConsumed(BoundService service, Duration drain) {
        RunningCalls calls = context.calls();
        PluginInstance owner = service.offer().owner();
        List<PluginInstance> providers = service.providers().toList();
        List<RunningCall> readers = providers.isEmpty()
                ? List.of()
                : calls.within(calls.withUsers(List.of(owner))).toList();
        Retirement.after(() -> !calls.anyRuns(readers), drain, () -> {
            providers.forEach(provider -> provider.usage().consumers().remove(owner));
            Retirement.after(
                    () -> service.lease().isEmpty()
                            || !owner.isHalted()
                            || owner.bundle().getState() <= Bundle.RESOLVED,
                    drain,
                    service.lease()::leave);
        });
    }
}
