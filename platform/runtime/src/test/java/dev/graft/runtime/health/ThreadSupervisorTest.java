package dev.graft.runtime.health;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ThreadSupervisorTest {
    private final ThreadSupervisor supervisor = new ThreadSupervisor();

    @Test
    void failsWhileRoundAfterRoundThrowsAndRecoversWithTheFirstThatDoesNot() throws InterruptedException {
        AtomicBoolean seen = new AtomicBoolean();
        BlockingQueue<List<String>> reports = new LinkedBlockingQueue<>();
        supervisor.repeat("the watcher", () -> {
            if (seen.get() || !supervisor.failures().isEmpty()) {
                reports.add(supervisor.failures());
                return !seen.getAndSet(true);
            }
            throw new OutOfMemoryError("Java heap space");
        });

        assertThat(reports.poll(60, TimeUnit.SECONDS))
                .containsExactly("the watcher cannot go on: OutOfMemoryError: Java heap space");
        assertThat(reports.poll(60, TimeUnit.SECONDS)).isEmpty();
    }

    @Test
    void beginsAStepAgainOnceThereIsMemory() {
        AtomicInteger tries = new AtomicInteger();
        supervisor.retryWhileHeapIsFull(() -> {
            if (tries.incrementAndGet() == 1) {
                throw new OutOfMemoryError();
            }
        });
        assertThat(tries).hasValue(2);
        assertThat(supervisor.failures()).isEmpty();
    }
}
