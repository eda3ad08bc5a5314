package dev.graft.runtime.tally;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The finished calls of one command, schedule or servlet since a change last touched it. Counting takes no lock or memory. */
public final class Tally {
    private static final int RECENT = 10;
    private static final int LONGEST_CAUSE = 300;

    private final String name;
    private final Rate before;
    private final LongAdder served = new LongAdder();
    private final AtomicLong failures = new AtomicLong();
    // For each of the last failures, how many calls had been served before it.
    private final AtomicLongArray servedAt = new AtomicLongArray(RECENT);
    // How many failures came before the last call that was served, as of the last failure.
    private volatile long beforeStreak;
    private volatile String firstCause = "";
    private volatile boolean nested;
    private volatile boolean replaced;
    private volatile Runnable onFailure = () -> {};
    private volatile @Nullable CompletableFuture<Void> hold;

    public Tally(String name, Rate before) {
        this.name = name;
        this.before = before;
    }

    public void served() {
        served.increment();
    }

    public void failed(String cause) {
        if (firstCause.isEmpty()) {
            firstCause = cause;
        }
        long good = served.sum();
        long earlier = failures.getAndIncrement();
        if (good != servedAt.get(Math.floorMod(earlier - 1, RECENT))) {
            beforeStreak = earlier;
        }
        servedAt.set(Math.floorMod(earlier, RECENT), good);
        onFailure.run();
    }

    /** Notes a call from within another, whose failure may be counted for that one too. */
    public void calledWithin() {
        if (!nested) {
            nested = true;
        }
    }

    /** Returns what new calls should wait for, since the change that they would meet is being undone; or null. */
    public @Nullable CompletableFuture<Void> hold() {
        CompletableFuture<Void> until = hold;
        return until == null || until.isDone() ? null : until;
    }

    public void hold(CompletableFuture<Void> until) {
        hold = until;
    }

    /** Has the action run on the thread of each call that fails, before its caller is answered. */
    public void onFailure(Runnable action) {
        onFailure = action;
    }

    public String name() {
        return name;
    }

    public Rate before() {
        return before;
    }

    public Rate rate() {
        long failed = failures.get();
        return new Rate(served.sum() + failed, failed);
    }

    double evidence(SequentialTest test) {
        long failed = failures.get();
        return test.evidence(served.sum() + failed, failed);
    }

    long failures() {
        return failures.get();
    }

    /** Returns what a change is compared with. Failures that began before it are not its own, however clean the past was. */
    public Rate history() {
        Rate all = rate();
        Rate known = before.then(all);
        long good = all.calls() - all.failures();
        long since = good - servedAt.get(Math.floorMod(all.failures(), RECENT));
        long streak = Math.max(RECENT, all.failures() - beforeStreak);
        Rate recent = since == 0 ? new Rate(streak, streak) : new Rate(since + RECENT, RECENT);
        return all.failures() >= RECENT
                        && recent.share() > known.share()
                        && recent.surpriseAfter(known) > 2 * Rate.UNLIKELY
                ? recent
                : known;
    }

    /** Returns the same for a change that comes while the last is on probation, whose failures must not become the measure. */
    public Rate historyOnProbation() {
        return rate().share() > before.share() ? before : before.then(rate());
    }

    /** Returns the beginning of what the first failure said. */
    public String firstCause() {
        String line = firstCause.lines().findFirst().orElse("").replace(name + " failed: ", "");
        return line.length() > LONGEST_CAUSE ? line.substring(0, LONGEST_CAUSE) + "..." : line;
    }

    boolean isNested() {
        return nested;
    }

    /** Tells whether new calls are counted in another. */
    public boolean isReplaced() {
        return replaced;
    }

    void replaced(boolean now) {
        replaced = now;
    }
}
