package dev.graft.runtime.delivery;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The settings on their way to one receiver. It is told one update at a time and on a thread of its own, so that it can
 * neither hold up Config Admin nor fail unnoticed.
 */
final class UpdateQueue {
    private static final int MOST_WAITING = 1000;

    private final PluginInstance owner;
    private final Deque<Update> waiting = new ArrayDeque<>(2);
    private final Map<String, Update> delivered = new HashMap<>();
    private final Map<String, String> refusals = new TreeMap<>();
    private final Set<String> unreported = new TreeSet<>();
    private @Nullable Round round;
    private boolean stuck;

    /**
     * The settings of one PID. Updates with equal fingerprints say the same.
     *
     * @param provisional whether a change waits for the receiver's answer, and may yet take it back. Of those, a
     *     receiver is told only the last, and only if it differs from what it was told. Of the others it is told each
     */
    record Update(String pid, Object fingerprint, boolean provisional, Task.Code deliver) {}

    /** One thread's run through the waiting updates. */
    private final class Round {
        private final Task task;
        private @Nullable Update update;
        private long since = System.nanoTime();

        Round(Predicate<String> due) {
            task = Task.start("apply " + owner, owner.loader(), () -> {
                for (Update next = next(this, due); next != null; next = next(this, due)) {
                    note(this, next, Task.attempt(next.deliver()));
                }
            });
        }
    }

    UpdateQueue(PluginInstance owner) {
        this.owner = owner;
    }

    PluginInstance owner() {
        return owner;
    }

    synchronized void put(Update update) {
        boolean overtakes = update.provisional() || waiting.size() >= MOST_WAITING;
        waiting.removeIf(earlier -> earlier.pid().equals(update.pid()) && (overtakes || earlier.provisional()));
        Update last = delivered.get(update.pid());
        if (!update.provisional() || last == null || !last.fingerprint().equals(update.fingerprint())) {
            waiting.add(update);
        }
    }

    synchronized boolean wasDelivered(String pid) {
        return delivered.containsKey(pid);
    }

    synchronized void discard(String pid) {
        waiting.removeIf(update -> update.pid().equals(pid));
    }

    /** Forgets a configuration that the receiver has been told is gone for good. */
    synchronized void forget(String pid) {
        delivered.remove(pid);
    }

    synchronized boolean hasUpdates() {
        return !waiting.isEmpty();
    }

    /** Tells whether the receiver overran its deadline the last time that it was waited for. */
    synchronized boolean wasStuck() {
        return stuck;
    }

    /** Begins to tell the updates whose PIDs are due, and returns the task if there was none. */
    synchronized Optional<Task> send(Predicate<String> due) {
        if (round != null || waiting.stream().map(Update::pid).noneMatch(due)) {
            return Optional.empty();
        }
        round = new Round(due);
        return Optional.of(round.task);
    }

    /** Tells the updates that are due, waits for those that a change depends on, and returns the refusals of those. */
    synchronized List<Fault> deliver(Predicate<String> due, Duration deadline) {
        long start = System.nanoTime();
        stuck = false;
        while (!stuck && isAwaited(due)) {
            var unused = send(due);
            Round current = round;
            Duration left = deadline.minusNanos(System.nanoTime() - start);
            if (left.compareTo(Duration.ZERO) > 0) {
                pause(left);
            } else if (current != null) {
                refuse(current.update == null ? "" : current.update.pid(), current.task.abandon(deadline), true);
                stuck = true;
                round = null;
            }
        }
        List<Fault> faults = unreported.stream()
                .map(pid -> Fault.of(owner.plugin(), Set.of(pid), refusal(pid)))
                .toList();
        unreported.clear();
        return faults;
    }

    private boolean isAwaited(Predicate<String> due) {
        return (round != null && round.update != null && isAwaited(round.update))
                || waiting.stream().anyMatch(update -> isAwaited(update) && due.test(update.pid()));
    }

    private boolean isAwaited(Update update) {
        return update.provisional() || owner.state().isStaged();
    }

    private void pause(Duration most) {
        try {
            TimeUnit.NANOSECONDS.timedWait(this, TimeUnit.NANOSECONDS.convert(most));
        } catch (InterruptedException notOfUse) {
            // Only the deadline ends the wait, as for any task.
        }
    }

    /** Ends a change. The refusals that it has not asked for count against no later one. */
    synchronized void endChange() {
        unreported.clear();
    }

    /** Returns the settings that the receiver does not run on, since it has refused them or is stuck in them. */
    synchronized List<String> problems(Duration patience) {
        List<String> problems =
                new ArrayList<>(refusals.keySet().stream().map(this::refusal).toList());
        if (round != null
                && round.update != null
                && Duration.ofNanos(System.nanoTime() - round.since).compareTo(patience) > 0) {
            problems.add(owner + " is stuck in the settings of " + round.update.pid()
                    + Task.frames(round.task.thread().getStackTrace()));
        }
        return problems;
    }

    synchronized Set<String> refusedPids() {
        return Set.copyOf(refusals.keySet());
    }

    private String refusal(String pid) {
        return owner + " refuses the settings of " + pid + ": " + refusals.get(pid);
    }

    private void refuse(String pid, String reason, boolean awaited) {
        refusals.put(pid, reason);
        if (awaited) {
            unreported.add(pid);
        } else {
            LoggerFactory.getLogger("graft").warn(refusal(pid));
        }
    }

    private synchronized @Nullable Update next(Round from, Predicate<String> due) {
        if (!from.equals(round)) {
            return null;
        }
        // A change must not wait behind a long run of a bundle's writes.
        Update update = Stream.concat(waiting.stream().filter(Update::provisional), waiting.stream())
                .filter(one -> due.test(one.pid()))
                .findFirst()
                .orElse(null);
        from.update = update;
        from.since = System.nanoTime();
        if (update == null) {
            round = null;
        } else {
            waiting.remove(update);
            delivered.put(update.pid(), update);
        }
        notifyAll();
        return update;
    }

    private synchronized void note(Round from, Update update, String refusal) {
        if (from.equals(round)) {
            refusals.remove(update.pid());
            unreported.remove(update.pid());
            if (!refusal.isEmpty()) {
                refuse(update.pid(), refusal, isAwaited(update));
            }
            return;
        }
        // A call that was given up on has returned after all, and may have undone what the receiver was told since.
        Update last = delivered.get(update.pid());
        if (refusal.isEmpty() && last != null && !last.equals(update) && !owner.isHalted()) {
            if (waiting.stream().noneMatch(one -> one.pid().equals(last.pid()))) {
                waiting.add(last);
                var unused = send(update.pid()::equals);
            }
        }
    }
}
