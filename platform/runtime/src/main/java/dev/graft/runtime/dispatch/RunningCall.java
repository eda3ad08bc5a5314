package dev.graft.runtime.dispatch;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import java.util.Set;

/** A call of a command or a request to a servlet, as those who stop plugins see it. */
public interface RunningCall {
    /** Returns the versions that it has entered itself, without the providers that those use. */
    Set<PluginInstance> owners();

    /** Returns when it began, by {@code System.nanoTime}. Waiting at a gate comes before that. */
    long begun();

    /** Returns those of its revision. */
    RoutingTable routes();

    /** Tells whether the change under way waits for it, as for a smoke check. */
    default boolean isTrial() {
        return false;
    }

    /** Asks it to end, if it can be asked. */
    default void cancel(CallFailure.Kind kind, String reason) {}
}
