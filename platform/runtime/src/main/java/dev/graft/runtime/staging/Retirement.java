package dev.graft.runtime.staging;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes instances out after a switch: lets their calls end, stops and uninstalls them, and watches for leaks. */
public final class Retirement {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final Duration POLL = Duration.ofMillis(10);
    private static final Duration AFTER_CANCEL = Duration.ofSeconds(5);
    // Another bundle may be within a call of a service that it fetched before the stop, and still load classes.
    private static final Duration BEFORE_UNINSTALL = Duration.ofMillis(300);
    private static final Duration PROMPT = Duration.ofMillis(500);

    private final Container container;
    private final Traffic traffic;
    private final Leaks leaks;
    private final Task.Code afterUninstall;

    public Retirement(Container container, Traffic traffic, Leaks leaks, Task.Code afterUninstall) {
        this.container = container;
        this.traffic = traffic;
        this.leaks = leaks;
        this.afterUninstall = afterUninstall;
    }

    /**
     * Retires instances in the background. If none has a call, they have stopped on return, unless that is slow.
     *
     * @param kept tells which are only to be stopped, since others may still use their packages
     */
    public void retire(Collection<Instance> instances, Predicate<Instance> kept, Duration drain, Duration stop) {
        if (instances.isEmpty()) {
            return;
        }
        for (Instance instance : instances) {
            instance.halt();
            if (!kept.test(instance) && instance.phase() == Instance.Phase.LIVE) {
                instance.enter(Instance.Phase.DRAINING);
            }
        }
        List<Instance> left = new ArrayList<>(Plan.dependentsFirst(instances));
        CompletableFuture<Boolean> firstRound = new CompletableFuture<>();
        Task.start("retire", null, () -> {
            long start = System.nanoTime();
            while (!left.isEmpty()) {
                Duration overdue = Duration.ofNanos(System.nanoTime() - start).minus(drain);
                List<Instance> gone = new ArrayList<>();
                for (Instance instance : List.copyOf(left)) {
                    if (isDrained(instance, overdue, drain)) {
                        left.remove(instance);
                        stop(instance, kept.test(instance), stop, gone);
                    }
                }
                uninstall(gone);
                firstRound.complete(true);
                Thread.sleep(POLL.toMillis());
            }
        });
        firstRound
                .completeOnTimeout(false, PROMPT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    private boolean isDrained(Instance instance, Duration overdue, Duration drain) {
        if (!overdue.isNegative()) {
            traffic.cancel(
                    instance,
                    "%s was taken out, and the call did not end within the drain-timeout of %s"
                            .formatted(instance, Task.words(drain)));
        }
        return traffic.using(instance) == 0 || overdue.compareTo(AFTER_CANCEL) > 0;
    }

    private void stop(Instance instance, boolean kept, Duration deadline, List<Instance> gone) {
        String stuck = container.stop(instance, deadline);
        if (!stuck.isEmpty()) {
            LOG.warn("{} cannot stop, and is abandoned: {}", instance, stuck);
        }
        if (kept) {
            return;
        }
        instance.enter(Instance.Phase.GONE);
        leaks.watch(instance);
        // One that hangs would hold up the others.
        if (instance.bundle().getState() > Bundle.RESOLVED) {
            uninstall(List.of(instance));
        } else {
            gone.add(instance);
        }
    }

    /** Many threads at once would spend their time waking one another at the framework's lock. */
    private void uninstall(List<Instance> gone) {
        if (!gone.isEmpty()) {
            Task.start("uninstall " + gone.get(0), null, () -> {
                Thread.sleep(BEFORE_UNINSTALL.toMillis());
                container
                        .watchdog()
                        .oversee(
                                Task.start("uninstall", null, () -> {
                                    container.uninstall(gone);
                                    afterUninstall.run();
                                }),
                                gone);
            });
        }
    }
}
