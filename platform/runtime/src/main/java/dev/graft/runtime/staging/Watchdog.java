package dev.graft.runtime.staging;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.StackOwner;
import dev.graft.runtime.plugin.Task;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Runs what may call into plugins on a thread that can be abandoned. That is nearly all that the framework does, since
 * it calls listeners and hooks on its caller's thread. If the time runs out, this finds whose code is in the way.
 */
public final class Watchdog {
    /** How the names begin of the threads on which the launcher runs callbacks that it can give up on. */
    public static final String CALLBACK_THREAD = "graft callback";
    /** How the name begins of the one thread on which Config Admin delivers. */
    public static final String DELIVERY_THREAD = "CM Configuration Updater";

    private static final String FRAMEWORK = "the OSGi framework";
    private static final Duration LONGEST = Duration.ofMinutes(1);
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(50);
    private static final int LOOKS = 4;

    private final PluginBundles pluginBundles;
    private final ThreadSupervisor supervisor;
    private final Supplier<Duration> startTimeout;
    private final Queue<Blocker> blockers = new ConcurrentLinkedQueue<>();
    private volatile Runnable onBlocker = () -> {};

    /**
     * A plugin that has held up work which was not its own. It hears of nothing more.
     *
     * @param staged whether it came with the change that it held up
     * @param outgoing whether that change was to take it out
     */
    public record Blocker(Plugin plugin, String cause, boolean staged, boolean outgoing) {}

    private record Suspect(PluginInstance instance, Thread thread, StackTraceElement entry) {}

    Watchdog(PluginBundles pluginBundles, ThreadSupervisor supervisor, Supplier<Duration> startTimeout) {
        this.pluginBundles = pluginBundles;
        this.supervisor = supervisor;
        this.startTimeout = startTimeout;
    }

    void listen(Runnable listener) {
        onBlocker = listener;
    }

    public boolean hasBlockers() {
        return !blockers.isEmpty();
    }

    /** Returns the blockers that have been found since the last call. */
    public List<Blocker> takeBlockers() {
        return Stream.generate(blockers::poll).takeWhile(Objects::nonNull).toList();
    }

    /**
     * Waits for the code of some plugins, and returns why it failed or where it is stuck; empty if it returned.
     *
     * @throws Rejection if another plugin holds it up
     */
    String await(Task task, List<PluginInstance> subjects, Duration deadline) {
        if (!task.join(deadline)) {
            blame(task, subjects, deadline);
        }
        return task.join(Duration.ZERO) ? task.await(Duration.ZERO) : task.abandon(deadline);
    }

    /**
     * Has the framework or Config Admin do something, and throws what that throws.
     *
     * @throws Rejection if a plugin holds it up, or it does not end
     */
    public <T> T call(String name, Supplier<T> work) {
        FutureTask<T> result = new FutureTask<>(work::get);
        Task task = Task.start(name, null, result::run);
        Duration deadline = startTimeout.get();
        // Graft's own work may take longer than a plugin is given.
        for (Duration waited = deadline; !task.join(deadline); waited = waited.plus(deadline)) {
            blame(task, List.of(), deadline);
            if (waited.compareTo(LONGEST) >= 0) {
                String stuck = task.abandon(waited);
                supervisor.fail(FRAMEWORK, stuck);
                throw new Rejection(Fault.of(FRAMEWORK + " cannot " + name + ": " + stuck));
            }
        }
        supervisor.recover(FRAMEWORK);
        try {
            return result.get(0, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        } catch (InterruptedException | TimeoutException diedOfAFullHeap) {
            throw new IllegalStateException(task.await(Duration.ZERO), diedOfAFullHeap);
        }
    }

    public void run(String name, Runnable work) {
        var unused = call(name, () -> {
            work.run();
            return true;
        });
    }

    /** Waits for work that nothing else waits for, only to find a plugin that holds it up. */
    void oversee(Task task, List<PluginInstance> subjects) {
        Duration deadline = startTimeout.get();
        if (!task.join(deadline)) {
            Task.attempt(() -> blame(task, subjects, deadline));
        }
    }

    /** Throws if the task waits for a plugin other than the subjects. One look may catch a plugin that is only busy. */
    private void blame(Task task, List<PluginInstance> subjects, Duration deadline) {
        Optional<Suspect> suspect = suspect(task.thread(), subjects);
        for (int look = 1; look < LOOKS && suspect.isPresent(); look++) {
            if (task.join(BETWEEN_LOOKS) || !suspect.equals(suspect(task.thread(), subjects))) {
                return;
            }
        }
        if (suspect.isEmpty()) {
            return;
        }
        PluginInstance instance = suspect.get().instance();
        Thread thread = suspect.get().thread();
        String cause = "it held up a change for more than " + ServerSettings.words(deadline)
                + " in a listener or hook, and was stuck" + Task.frames(thread.getStackTrace());
        boolean staged = instance.state().isStaged();
        blockers.add(
                new Blocker(instance.plugin(), cause, staged, instance.state().isOutgoing()));
        pluginBundles.silence(instance);
        thread.interrupt();
        task.thread().interrupt();
        onBlocker.run();
        // A live one is no part of the change, which may well pass once that is gone.
        throw new Rejection(new Fault(
                instance + " is in the way: " + cause,
                staged ? instance.plugin().id() : "",
                Set.of(),
                true,
                Map.of()));
    }

    private Optional<Suspect> suspect(Thread waiting, List<PluginInstance> subjects) {
        Map<Thread, StackTraceElement[]> stacks = Thread.getAllStackTraces();
        List<Thread> threads = new ArrayList<>(withCallback(waiting, stacks.keySet()));
        if (subjects.isEmpty()) {
            stacks.forEach((thread, stack) -> {
                // The resolver holds the lock on the whole framework.
                if (thread.getName().startsWith(DELIVERY_THREAD)
                        || Stream.of(stack)
                                .anyMatch(frame -> frame.getClassName().endsWith(".StatefulResolver"))) {
                    threads.addAll(withCallback(thread, stacks.keySet()));
                }
            });
        }
        for (Thread thread : threads) {
            StackOwner owner = StackOwner.of(stacks.getOrDefault(thread, new StackTraceElement[0]), pluginBundles.all())
                    .orElse(null);
            if (owner != null) {
                PluginInstance instance = owner.likeliest(one -> subjects.contains(one) != owner.callback());
                return subjects.contains(instance)
                        ? Optional.empty()
                        : Optional.of(new Suspect(instance, thread, owner.entry()));
            }
        }
        return Optional.empty();
    }

    /** Returns a thread, and before it the one that runs a callback for it. */
    private static List<Thread> withCallback(Thread waiting, Set<Thread> all) {
        String name = CALLBACK_THREAD + " for " + waiting.getId();
        return Stream.concat(all.stream().filter(thread -> thread.getName().equals(name)), Stream.of(waiting))
                .toList();
    }
}
