package dev.graft.benchmark;

import dev.graft.benchmark.server.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;

/** How a measurement is repeated, in the same way for every server. */
final class Rounds {
    private static final Duration SETTLING = Duration.ofSeconds(10);
    private static final Duration IDLE = Duration.ofSeconds(15);

    private Rounds() {}

    /** Leaves a server alone until it counts as idle. */
    static void settle() throws InterruptedException {
        Thread.sleep(SETTLING.toMillis());
    }

    static double idlePercent(Server server) throws IOException, InterruptedException {
        Duration before = server.program().cpu();
        Thread.sleep(IDLE.toMillis());
        return 100.0 * server.program().cpu().minus(before).toNanos() / IDLE.toNanos();
    }

    /**
     * Repeats a change. A round ends just after a poller has looked, so the pauses cover its period evenly, in a random
     * order. That gives the median of a change at any moment from few rounds.
     */
    static <T> List<T> changes(Server server, int unmeasured, int rounds, Callable<T> round) throws Exception {
        for (int i = 0; i < unmeasured; i++) {
            round.call();
        }
        List<Long> pauses = new ArrayList<>(LongStream.range(0, rounds)
                .mapToObj(i -> server.period().toMillis() * (2 * i + 1) / (2L * rounds))
                .toList());
        Collections.shuffle(pauses);
        List<T> results = new ArrayList<>();
        for (long pause : pauses) {
            Thread.sleep(pause);
            results.add(round.call());
        }
        return results;
    }
}
