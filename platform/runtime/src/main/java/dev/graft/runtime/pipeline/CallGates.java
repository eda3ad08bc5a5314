package dev.graft.runtime.pipeline;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RunningCalls;
import dev.graft.runtime.plugin.Task;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Holds new calls back from plugins that cannot serve for a moment. */
final class CallGates {
    private final PipelineContext context;
    private final Set<PluginInstance> closed = new HashSet<>();
    private CompletableFuture<Void> opened = new CompletableFuture<>();

    CallGates(PipelineContext context) {
        this.context = context;
    }

    /**
     * Makes new calls to the instances wait, and waits for the running ones to end.
     *
     * @param force whether calls that run past {@code restart-timeout} are cancelled, or else reject the change
     */
    void close(List<PluginInstance> instances, String purpose, boolean force) {
        hold(instances);
        RunningCalls calls = context.calls();
        Duration timeout = context.settings().get().restartTimeout();
        if (Task.poll(() -> instances.stream().allMatch(instance -> calls.using(instance) == 0), timeout)) {
            return;
        }
        for (PluginInstance instance : instances) {
            String why = "%s must %s, and a call of it did not end within the restart-timeout of %s"
                    .formatted(instance, purpose, ServerSettings.words(timeout));
            if (force) {
                calls.cancel(instance, why);
            } else if (calls.using(instance) > 0) {
                throw new Rejection(Fault.of(why));
            }
        }
    }

    /** Makes new calls to the instances wait. */
    void hold(List<PluginInstance> instances) {
        closed.addAll(instances);
        instances.forEach(instance -> instance.gate(opened));
    }

    void open() {
        closed.forEach(instance -> instance.gate(null));
        closed.clear();
        opened.complete(null);
        opened = new CompletableFuture<>();
    }

    boolean areClosed() {
        return !closed.isEmpty();
    }
}
