package dev.graft.runtime.dispatch;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The plugins that one call runs on. A call notes a plugin here first and then looks whether it is open; whoever stops
 * a plugin closes it first and then looks here. So one always sees the other, and neither takes a lock.
 */
final class HeldPlugins {
    private final @Nullable CallSource source;
    private final RunningCalls running;
    private volatile Set<PluginInstance> owners = Set.of();

    /** @param source that of a call which a plugin makes */
    HeldPlugins(@Nullable CallSource source, RunningCalls running) {
        this.source = source;
        this.running = running;
    }

    /** Thrown out of a binding that needs a plugin which takes no calls. */
    static final class Closed extends RuntimeException {
        final transient PluginInstance instance;
        final transient @Nullable CompletableFuture<Void> gate;

        Closed(PluginInstance instance, @Nullable CompletableFuture<Void> gate) {
            super(null, null, false, false);
            this.instance = instance;
            this.gate = gate;
        }
    }

    /** Takes a plugin, and those whose strategies its consumers hold. */
    void take(PluginInstance instance, RoutingTable routes) {
        if (owners.contains(instance)) {
            return;
        }
        if (instance.isDormant()) {
            throw new Closed(instance, null);
        }
        if (source != null && source.isPlugins()) {
            source.caller().usage().calls(instance.plugin().id());
        }
        Set<PluginInstance> more = new HashSet<>(owners);
        more.add(instance);
        owners = more;
        CompletableFuture<Void> gate = instance.gate();
        boolean trial = source != null && source.trial();
        if (trial
                ? instance.isHalted()
                : ((gate != null || instance.isHalted()) && (instance.isSealed() || !isWithinAnother()))) {
            throw new Closed(instance, gate);
        }
        routes.held().getOrDefault(instance, Set.of()).forEach(provider -> take(provider, routes));
    }

    /** A change may be waiting for that other call. */
    private boolean isWithinAnother() {
        return source != null && (source.outer() != null || running.isCalled(source.caller()));
    }

    Set<PluginInstance> owners() {
        return owners;
    }

    void keepOnly(Set<PluginInstance> kept) {
        owners = kept;
    }
}
