package dev.graft.runtime.delivery;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The settings on their way to one receiver. It is told only what differs from what it was told last, one update at a
 * time and on a thread of its own, so that it can neither hold up Config Admin nor fail unnoticed.
 */
final class UpdateQueue {
    private final PluginInstance owner;
    private final Map<String, Update> waiting = new LinkedHashMap<>();
    private final Map<String, Update> delivered = new HashMap<>();
    private final Map<String, String> refusals = new HashMap<>();
    private @Nullable Round round;
    private boolean stuck;

    /** The settings of one PID. Updates with equal fingerprints say the same. */
    record Update(String pid, Object fingerprint, Task.Code deliver) {}

    /** One thread's run through the waiting updates. */
    private final class Round {
        private final Task task;
        private String pid = "";

        Round(Predicate<String> due) {
            task = Task.start("apply " + owner, owner.loader(), () -> {
                for (Update update = next(this, due); update != null; update = next(this, due)) {
                    note(this, update, Task.attempt(update.deliver()));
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
        Update last = delivered.get(update.pid());
        if (last != null && last.fingerprint().equals(update.fingerprint())) {
            waiting.remove(update.pid());
        } else {
            waiting.put(update.pid(), update);
        }
    }

    synchronized boolean wasDelivered(String pid) {
        return delivered.containsKey(pid);
    }

    synchronized void discard(String pid) {
        waiting.remove(pid);
    }

    synchronized boolean hasUpdates() {
        return !waiting.isEmpty();
    }

    /** Tells whether the receiver overran its deadline the last time that it was waited for. */
    synchronized boolean wasStuck() {
        return stuck;
    }

    /** Begins to tell the updates whose PIDs are due. */
    synchronized void send(Predicate<String> due) {
        if (round == null && waiting.keySet().stream().anyMatch(due)) {
            round = new Round(due);
        }
    }

    /** Waits until the updates are told, and returns the receiver's refusals. */
    List<Fault> await(Duration deadline) {
        Round current;
        synchronized (this) {
            current = round;
        }
        String hang = current == null ? "" : current.task.await(deadline);
        synchronized (this) {
            stuck = !hang.isEmpty();
            if (current != null && stuck) {
                refusals.put(current.pid, hang);
                round = null;
            }
            List<Fault> faults = new ArrayList<>();
            refusals.forEach((pid, reason) -> faults.add(
                    Fault.of(owner.plugin(), Set.of(pid), owner + " refuses the settings of " + pid + ": " + reason)));
            refusals.clear();
            return faults;
        }
    }

    private synchronized @Nullable Update next(Round from, Predicate<String> due) {
        if (!from.equals(round)) {
            return null;
        }
        Update update = waiting.keySet().stream()
                .filter(due)
                .findFirst()
                .map(waiting::remove)
                .orElse(null);
        if (update == null) {
            round = null;
        } else {
            from.pid = update.pid();
            delivered.put(update.pid(), update);
        }
        return update;
    }

    private synchronized void note(Round from, Update update, String refusal) {
        if (from.equals(round)) {
            refusals.compute(update.pid(), (pid, old) -> refusal.isEmpty() ? null : refusal);
            return;
        }
        // A call that was given up on has returned after all, and may have undone what the receiver was told since.
        Update last = delivered.get(update.pid());
        if (refusal.isEmpty() && last != null && !last.equals(update) && !owner.isHalted()) {
            waiting.putIfAbsent(update.pid(), last);
            send(update.pid()::equals);
        }
    }
}
