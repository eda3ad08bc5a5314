package dev.graft.runtime.tally;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded simulations of the figures that the docs give. With -Dgraft.runs they make more runs, and print what they find. */
class ComparisonTest {
    private static final int RUNS = Integer.getInteger("graft.runs", 10_000);
    private static final int NEVER = Integer.MAX_VALUE;

    private final SplittableRandom random = new SplittableRandom(Long.getLong("graft.seed", 17));

    private void call(Tally tally, double rate) {
        if (random.nextDouble() < rate) {
            tally.failed("no");
        } else {
            tally.served();
        }
    }

    /** Returns after how many calls a change is undone. They go to its parts in turn, and those have a history each. */
    private int undoneAfter(int parts, int history, double before, double after, int most) {
        List<Tally> tallies = new ArrayList<>();
        for (int i = 0; i < parts; i++) {
            Tally old = new Tally("old", Rate.NONE);
            for (int call = 0; call < history; call++) {
                call(old, before);
            }
            tallies.add(new Tally("new", old.history()));
        }
        Comparison comparison = new Comparison(tallies);
        AtomicBoolean worse = new AtomicBoolean();
        tallies.forEach(tally -> tally.onFailure(() -> worse.set(comparison.isWorse(tally))));
        for (int calls = 1; calls <= most; calls++) {
            call(tallies.get(calls % parts), after);
            if (worse.get()) {
                return calls;
            }
        }
        return NEVER;
    }

    private double shareUndone(int runs, int parts, int history, double before, double after, int most) {
        double share = IntStream.range(0, runs)
                        .filter(run -> undoneAfter(parts, history, before, after, most) != NEVER)
                        .count()
                / (double) runs;
        if (System.getProperty("graft.runs") != null) {
            System.out.printf(
                    "%d parts, history %d, %s to %s: %.5f undone within %d calls%n",
                    parts, history, before, after, share, most);
        }
        return share;
    }

    @ParameterizedTest
    @CsvSource({
        "1,5,0.6,20",
        "1,20,0.25,20",
        "1,500,0.5,20",
        "1,0,0,11",
        "1,2000,0,5",
        "1,100,0.03,11",
        "1,2000,0.2,15",
        "5,0,0,12",
        "50,0,0,12"
    })
    void undoesAVersionThatFailsEveryCall(int parts, int history, double before, int within) {
        assertThat(shareUndone(RUNS / 50, parts, history, before, 1, within)).isOne();
    }

    @ParameterizedTest
    @CsvSource({"1,0", "1,5", "1,30", "1,100", "1,1000", "4,0"})
    void undoesARiseFromThreeToFiftyPerCentWithinAHundredCalls(int parts, int history) {
        assertThat(shareUndone(RUNS, parts, history, 0.03, 0.5, 100)).isGreaterThan(0.99);
    }

    /** The evidence for an unchanged rate falls by a constant for each call, so later calls add nothing that shows. */
    @ParameterizedTest
    @CsvSource({"1,0,0.03", "1,0,0.15", "1,200,0.01", "1,200,0.2", "1,200,0.6", "1,50,0.9", "4,100,0.1"})
    void leavesAnUnchangedRate(int parts, int history, double rate) {
        assertThat(shareUndone(RUNS, parts, history, rate, rate, 500)).isLessThan(0.001);
    }

    /** The assumed rate itself is the worst case, where chance is too close to the bound for a simulation to tell. */
    @Test
    void keepsTheBoundExactlyAtTheAssumedRate() {
        SequentialTest test = SequentialTest.against(Rate.NONE, 1);
        double[] byFailures = new double[3001];
        byFailures[0] = 1;
        double undone = 0;
        for (int calls = 1; calls < byFailures.length; calls++) {
            for (int failures = calls; failures >= 0; failures--) {
                byFailures[failures] =
                        0.8 * byFailures[failures] + (failures == 0 ? 0 : 0.2 * byFailures[failures - 1]);
                if (test.evidence(calls, failures) >= SequentialTest.threshold(1)) {
                    undone += byFailures[failures];
                    byFailures[failures] = 0;
                }
            }
        }
        assertThat(undone).isBetween(0.0005, 0.0009);
    }

    @Test
    void aLongHistoryMovesTheThreshold() {
        assertThat(shareUndone(RUNS / 50, 1, 2000, 0, 0.1, 500)).isGreaterThan(0.99);
        assertThat(shareUndone(RUNS / 50, 1, 0, 0, 0.1, 500)).isLessThan(0.01);
        assertThat(shareUndone(RUNS / 50, 1, 2000, 0.5, 0.5, 500)).isLessThan(0.01);
        assertThat(shareUndone(RUNS / 50, 1, 2000, 0.5, 1, 30)).isOne();
    }

    @Test
    void failuresThatBeganBeforeAChangeAreItsMeasure() {
        Tally tally = new Tally("price", new Rate(100_000, 0));
        IntStream.range(0, 100_000).forEach(i -> tally.served());
        assertThat(tally.history()).isEqualTo(new Rate(100_000, 0));
        IntStream.range(0, 10).forEach(i -> tally.failed("the database is down"));
        assertThat(tally.history()).isEqualTo(new Rate(10, 10));
        IntStream.range(0, 90).forEach(i -> tally.failed("the database is down"));
        assertThat(tally.history()).isEqualTo(new Rate(100, 100));
        assertThat(tally.historyOnProbation()).isEqualTo(new Rate(100_000, 0));
    }

    @Test
    void keepsAnEarlierHistoryUnlessLaterCallsContradictIt() {
        assertThat(new Rate(500, 250).then(new Rate(4, 1))).isEqualTo(new Rate(504, 251));
        assertThat(new Rate(500, 500).then(new Rate(4, 0))).isEqualTo(new Rate(4, 0));
    }

    @Test
    void countingAndJudgingTakeNoMemory() {
        List<Tally> parts = List.of(new Tally("a", Rate.NONE), new Tally("b", Rate.NONE));
        Comparison comparison = new Comparison(parts);
        Tallies tallies = new Tallies();
        tallies.put(parts.get(0));
        AtomicBoolean sound = new AtomicBoolean(true);
        parts.get(0).onFailure(() -> sound.compareAndSet(true, !comparison.isWorse(parts.get(0))));
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = 0;
        for (int i = 0; i < 101_000; i++) {
            before = i == 1000 ? threads.getCurrentThreadAllocatedBytes() : before;
            call(tallies.of("a"), 0.1);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
        assertThat(sound).isTrue();
    }
}
