package dev.graft.benchmark;

import dev.graft.benchmark.server.Graft;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;

/** Swaps hello and edits its settings in turn, each as soon as the last is live. */
final class Churn {
    private final AtomicLong changes = new AtomicLong();
    private final FutureTask<Void> task;
    private volatile boolean stopping;

    Churn(Graft graft) {
        task = new FutureTask<>(() -> {
            do {
                graft.changeHello();
                changes.incrementAndGet();
            } while (!stopping);
            return null;
        });
        new Thread(task, "churn").start();
    }

    /** Counts the changes that have gone live. */
    long changes() {
        return changes.get();
    }

    /** @throws ExecutionException if a change did not go live */
    void stop() throws InterruptedException, ExecutionException {
        stopping = true;
        task.get();
    }
}
