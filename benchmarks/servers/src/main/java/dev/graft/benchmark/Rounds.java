package dev.graft.benchmark;

import dev.graft.benchmark.server.Server;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;

/** Repeats a measurement, in the same way for every server. */
final class Rounds {
    /** How long a server is left alone before it counts as idle. */
    static final Duration SETTLING = Duration.ofSeconds(10);

    static final Duration IDLE_WINDOW = Duration.ofSeconds(15);

    private Rounds() {}

    static <T> List<T> repeat(int unmeasured, int rounds, Callable<T> round) throws Exception {
        List<T> results = new ArrayList<>();
        for (int i = 0; i < unmeasured + rounds; i++) {
            results.add(round.call());
        }
        return results.subList(unmeasured, results.size());
    }

    /** Starts and stops twice to fill the server's caches, and then times its starts. It is left running. */
    static double startMillis(Server server, int rounds) throws Exception {
        return median(repeat(2, rounds, server::restart), millis -> millis);
    }

    /**
     * Repeats a change. A round ends just after a poller has looked, so the pauses cover its period evenly, in a random
     * order. That gives the median of a change at any moment from few rounds.
     */
    static <T> List<T> spread(Duration period, int unmeasured, int rounds, Callable<T> round) throws Exception {
        repeat(unmeasured, 0, round);
        List<Long> pauses = new ArrayList<>(LongStream.range(0, rounds)
                .mapToObj(i -> period.toMillis() * (2 * i + 1) / (2L * rounds))
                .toList());
        Collections.shuffle(pauses);
        List<T> results = new ArrayList<>();
        for (long pause : pauses) {
            Thread.sleep(pause);
            results.add(round.call());
        }
        return results;
    }

    static <T> double median(List<T> rounds, ToDoubleFunction<T> figure) {
        double[] sorted = rounds.stream().mapToDouble(figure).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
