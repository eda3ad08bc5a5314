package dev.graft.runtime.dispatch;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.RoutingTable;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Where a call comes from that a plugin makes through {@code Commands}, or a change as it tries itself out.
 *
 * @param outer the call that it lies within, if any
 * @param routes those to bind on, if not the live ones
 * @param trial whether it is, or lies within, a smoke check that a change waits for. It then passes all gates, stays on its
 *     routes, and is not counted
 */
record CallSource(
        PluginInstance caller,
        @Nullable RunningCall outer,
        @Nullable RoutingTable routes,
        boolean trial) {
    private static final Duration LOOK = Duration.ofMillis(20);

    boolean isPlugins() {
        return !trial || outer != null;
    }

    /** Waits for a gate. A caller on its way out does not, since the change may be waiting for its thread to end. */
    void await(CompletableFuture<Void> gate) {
        boolean wasLive = caller.generations().hasCondition();
        while (!gate.isDone()) {
            if (Thread.currentThread().isInterrupted()
                    || (outer == null
                            && (Task.isCurrent()
                                    || caller.isHalted()
                                    || wasLive != caller.generations().hasCondition()))) {
                throw new CallFailure(
                        CallFailure.Kind.UNAVAILABLE,
                        "its plugin is being changed, and " + caller + " cannot wait for that");
            }
            LockSupport.parkNanos(LOOK.toNanos());
        }
    }
}
