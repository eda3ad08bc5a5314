package dev.graft.runtime.staging;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.dispatch.RunningCalls;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.Leaks;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.StartOrder;
import dev.graft.runtime.plugin.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;

/** Takes instances out after a switch: lets their calls end, stops and uninstalls them, and watches for leaks. */
public final class Retirement {

    private static final Duration POLL = Duration.ofMillis(10);
    private static final Duration LONGEST_POLL = Duration.ofSeconds(1);
    private static final Duration AFTER_CANCEL = Duration.ofSeconds(5);
    // Another bundle may be within a call of a service that it fetched before the stop, and still load classes.
    private static final Duration BEFORE_UNINSTALL = Duration.ofMillis(300);
    private static final Duration PROMPT = Duration.ofMillis(500);

    private final PluginBundles pluginBundles;
    private final RunningCalls calls;
    private final Leaks leaks;
    private final Task.Code beforeUninstall;
    private final Task.Code afterUninstall;
    private volatile boolean closed;

    /** @param beforeUninstall runs while the classes of the retired versions can still be loaded */
    public Retirement(
            PluginBundles pluginBundles,
            RunningCalls calls,
            Leaks leaks,
            Task.Code beforeUninstall,
            Task.Code afterUninstall) {
        this.beforeUninstall = beforeUninstall;
        this.pluginBundles = pluginBundles;
        this.calls = calls;
        this.leaks = leaks;
        this.afterUninstall = afterUninstall;
    }

    /**
     * Retires instances in the background. If none has a call, they have stopped on return, unless that is slow.
     *
     * @param kept tells which are only to be stopped, since others may still use their packages
     */
    public void retire(
            Collection<PluginInstance> instances, Predicate<PluginInstance> kept, Duration drain, Duration stop) {
        if (instances.isEmpty()) {
            return;
        }
        for (PluginInstance instance : instances) {
            instance.enter(VersionState.Event.HALT);
        }
        List<PluginInstance> left = new ArrayList<>(StartOrder.reversed(instances));
        CompletableFuture<Boolean> firstRound = new CompletableFuture<>();
        Task.start("retire", null, () -> {
            long start = System.nanoTime();
            while (!left.isEmpty()) {
                Duration overdue = Duration.ofNanos(System.nanoTime() - start).minus(drain);
                List<PluginInstance> gone = new ArrayList<>();
                for (PluginInstance instance : List.copyOf(left)) {
                    if (isDrained(instance, overdue, drain)) {
                        left.remove(instance);
                        stop(instance, kept.test(instance), stop, gone);
                    }
                }
                uninstall(gone);
                firstRound.complete(true);
                pause(start);
            }
        });
        firstRound
                .completeOnTimeout(false, PROMPT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    /** From now on uninstalls nothing, since the framework is about to stop. */
    public void close() {
        closed = true;
    }

    private boolean isDrained(PluginInstance instance, Duration overdue, Duration drain) {
        if (!overdue.isNegative()) {
            calls.cancel(
                    instance,
                    "%s was taken out, and the call did not end within the drain-timeout of %s"
                            .formatted(instance, ServerSettings.words(drain)));
        }
        if (instance.usage().consumers().isEmpty() && calls.holding(instance).isEmpty()) {
            // A call within another may have entered it just now, and looks at the seal after that.
            instance.seal(true);
            if (calls.holding(instance).isEmpty()) {
                return true;
            }
            instance.seal(false);
        }
        return overdue.compareTo(AFTER_CANCEL) > 0;
    }

    /** Runs an action now, or else in the background when what it waits for is over or the drain's time is up. */
    public static void after(BooleanSupplier over, Duration drain, Runnable action) {
        if (over.getAsBoolean()) {
            action.run();
            return;
        }
        Task.start("drain", null, () -> {
            long start = System.nanoTime();
            while (!over.getAsBoolean()
                    && Duration.ofNanos(System.nanoTime() - start).compareTo(drain) < 0) {
                pause(start);
            }
            action.run();
        });
    }

    /** The longer a wait has lasted, the less often it looks: one long call may keep many of them going. */
    private static void pause(long start) throws InterruptedException {
        long waited = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        Thread.sleep(Math.min(POLL.toMillis() + waited / 10, LONGEST_POLL.toMillis()));
    }

    private void stop(PluginInstance instance, boolean kept, Duration deadline, List<PluginInstance> gone) {
        instance.seal(true);
        pluginBundles.stopOrAbandon(instance, deadline);
        if (kept) {
            return;
        }
        instance.enter(VersionState.Event.REMOVE);
        if (!instance.equals(pluginBundles.of(instance.bundle()))) {
            // Its bundle lives on as its successor's.
            return;
        }
        pluginBundles.control().vacate(instance.bundle());
        leaks.watch(instance);
        // One that hangs would hold up the others.
        if (instance.bundle().getState() > Bundle.RESOLVED) {
            uninstall(List.of(instance));
        } else {
            gone.add(instance);
        }
    }

    /** Many threads at once would spend their time waking one another at the framework's lock. */
    private void uninstall(List<PluginInstance> gone) {
        if (!gone.isEmpty()) {
            Task.start("uninstall " + gone.get(0), null, () -> {
                Thread.sleep(BEFORE_UNINSTALL.toMillis());
                if (closed) {
                    return;
                }
                var unused = Task.start("close", null, beforeUninstall).join(AFTER_CANCEL);
                pluginBundles
                        .watchdog()
                        .oversee(
                                Task.start("uninstall", null, () -> {
                                    pluginBundles.uninstall(gone);
                                    afterUninstall.run();
                                }),
                                gone);
            });
        }
    }
}
