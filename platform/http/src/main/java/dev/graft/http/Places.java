package dev.graft.http;

import dev.graft.runtime.CallFailure;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;

/** The places of {@code max-calls}. A call that waits for its plugin gives its own up meanwhile. */
final class Places {
    /** How many calls may wait for plugins without a place. Each keeps a thread. */
    static final int MOST_WAITING = 2000;

    private static final Duration MOMENT = Duration.ofMillis(200);

    private final IntSupplier most;
    private final AtomicInteger taken = new AtomicInteger();
    private final Semaphore atTheDoor = new Semaphore(64);
    private final Semaphore waiting = new Semaphore(MOST_WAITING);

    Places(IntSupplier most) {
        this.most = most;
    }

    /** A client gets its answer a moment before its place is free, so its next call may wait that moment. */
    boolean take() {
        if (tryTake()) {
            return true;
        } else if (!atTheDoor.tryAcquire()) {
            return false;
        }
        try {
            for (long start = System.nanoTime(); System.nanoTime() - start < MOMENT.toNanos(); ) {
                LockSupport.parkNanos(1_000_000);
                if (tryTake()) {
                    return true;
                }
            }
            return false;
        } finally {
            atTheDoor.release();
        }
    }

    private boolean tryTake() {
        int limit = most.getAsInt();
        return taken.getAndUpdate(count -> count < limit ? count + 1 : count) < limit;
    }

    void free() {
        taken.decrementAndGet();
    }

    /** Gives a call's place up, or waits until it has one again. */
    void waiting(boolean now) {
        if (now && !waiting.tryAcquire()) {
            throw new CallFailure(
                    CallFailure.Kind.UNAVAILABLE,
                    "the server is full: " + MOST_WAITING + " calls wait for plugins that are being changed");
        } else if (now) {
            free();
        } else {
            while (!tryTake()) {
                LockSupport.parkNanos(5_000_000);
            }
            waiting.release();
        }
    }
}
