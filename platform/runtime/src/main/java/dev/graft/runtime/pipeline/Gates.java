package dev.graft.runtime.pipeline;

import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Task;
import dev.graft.runtime.staging.Traffic;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Holds new calls back from plugins that cannot serve for a moment. */
final class Gates {
    private final Parts parts;
    private final Set<Instance> closed = new HashSet<>();
    private CompletableFuture<Void> opened = new CompletableFuture<>();

    Gates(Parts parts) {
        this.parts = parts;
    }

    /**
     * Makes new calls to the instances wait, and waits for the running ones to end.
     *
     * @param force whether calls that run past {@code restart-timeout} are cancelled, or else reject the change
     */
    void close(List<Instance> instances, String purpose, boolean force) {
        hold(instances);
        Traffic traffic = parts.traffic();
        Duration timeout = parts.limits().get().restartTimeout();
        if (Dispatcher.await(() -> instances.stream().allMatch(instance -> traffic.using(instance) == 0), timeout)) {
            return;
        }
        for (Instance instance : instances) {
            String why = "%s must %s, and a call of it did not end within the restart-timeout of %s"
                    .formatted(instance, purpose, Task.words(timeout));
            if (force) {
                traffic.cancel(instance, why);
            } else if (traffic.using(instance) > 0) {
                throw new Rejection(Fault.of(why));
            }
        }
    }

    /** Makes new calls to the instances wait. */
    void hold(List<Instance> instances) {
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
