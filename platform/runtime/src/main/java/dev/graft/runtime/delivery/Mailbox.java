package dev.graft.runtime.delivery;

import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Task;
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
 * The settings on their way to one receiver. It is told only what differs from what it was told last, one letter at a
 * time and on a thread of its own, so that it can neither hold up Config Admin nor fail unnoticed.
 */
final class Mailbox {
    private final Instance owner;
    private final Map<String, Letter> waiting = new LinkedHashMap<>();
    private final Map<String, Letter> told = new HashMap<>();
    private final Map<String, String> refusals = new HashMap<>();
    private @Nullable Round round;
    private boolean stuck;

    /** The settings of one PID. Letters with equal prints say the same. */
    record Letter(String pid, Object print, Task.Code tell) {}

    /** One thread's run through the waiting letters. */
    private final class Round {
        private final Task task;
        private String pid = "";

        Round(Predicate<String> due) {
            task = Task.start("apply " + owner, owner.loader(), () -> {
                for (Letter letter = next(this, due); letter != null; letter = next(this, due)) {
                    note(this, letter, Task.attempt(letter.tell()));
                }
            });
        }
    }

    Mailbox(Instance owner) {
        this.owner = owner;
    }

    Instance owner() {
        return owner;
    }

    synchronized void put(Letter letter) {
        Letter last = told.get(letter.pid());
        if (last != null && last.print().equals(letter.print())) {
            waiting.remove(letter.pid());
        } else {
            waiting.put(letter.pid(), letter);
        }
    }

    synchronized boolean wasTold(String pid) {
        return told.containsKey(pid);
    }

    synchronized void discard(String pid) {
        waiting.remove(pid);
    }

    synchronized boolean hasMail() {
        return !waiting.isEmpty();
    }

    /** Tells whether the receiver overran its deadline the last time that it was waited for. */
    synchronized boolean wasStuck() {
        return stuck;
    }

    /** Begins to tell the letters whose PIDs are due. */
    synchronized void send(Predicate<String> due) {
        if (round == null && waiting.keySet().stream().anyMatch(due)) {
            round = new Round(due);
        }
    }

    /** Waits until the letters are told, and returns the receiver's refusals. */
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

    private synchronized @Nullable Letter next(Round from, Predicate<String> due) {
        if (!from.equals(round)) {
            return null;
        }
        Letter letter = waiting.keySet().stream()
                .filter(due)
                .findFirst()
                .map(waiting::remove)
                .orElse(null);
        if (letter == null) {
            round = null;
        } else {
            from.pid = letter.pid();
            told.put(letter.pid(), letter);
        }
        return letter;
    }

    private synchronized void note(Round from, Letter letter, String refusal) {
        if (from.equals(round)) {
            refusals.compute(letter.pid(), (pid, old) -> refusal.isEmpty() ? null : refusal);
            return;
        }
        // A call that was given up on has returned after all, and may have undone what the receiver was told since.
        Letter last = told.get(letter.pid());
        if (refusal.isEmpty() && last != null && !last.equals(letter) && !owner.isHalted()) {
            waiting.putIfAbsent(letter.pid(), last);
            send(letter.pid()::equals);
        }
    }
}
