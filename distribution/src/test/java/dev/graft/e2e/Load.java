package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;

/** Clients that call over and over. Closing it fails the test if any call did. */
final class Load implements AutoCloseable {
    private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    private final AtomicLong calls = new AtomicLong();
    private final List<CompletableFuture<Void>> clients;
    private volatile boolean stopped;

    Load(int count, ThrowingRunnable call) {
        clients = IntStream.range(0, count)
                .mapToObj(i -> CompletableFuture.runAsync(() -> repeat(call), work -> new Thread(work).start()))
                .toList();
    }

    private void repeat(ThrowingRunnable call) {
        try {
            while (!stopped) {
                call.run();
                calls.incrementAndGet();
                // This leaves the server some processor time for its changes.
                Thread.sleep(2);
            }
        } catch (Throwable e) {
            failures.add(e);
        }
    }

    long calls() {
        return calls.get();
    }

    @Override
    public void close() {
        stopped = true;
        clients.forEach(CompletableFuture::join);
        assertThat(failures).isEmpty();
    }
}
