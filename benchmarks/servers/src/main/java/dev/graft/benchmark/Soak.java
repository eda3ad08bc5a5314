package dev.graft.benchmark;

import static dev.graft.benchmark.report.Unit.MEGABYTES;

import dev.graft.benchmark.load.Load;
import dev.graft.benchmark.report.Contender;
import dev.graft.benchmark.report.Report;
import dev.graft.benchmark.report.Table;
import dev.graft.benchmark.report.Target;
import dev.graft.benchmark.report.Unit;
import dev.graft.benchmark.server.Graft;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Memory over a long time of calls and changes. */
record Soak(Plan plan, Report report) {
    private static final int QUARTER = 3;

    private record Sample(double resident, double heap) {}

    void measure(Path home) throws Exception {
        Table table = report.table("Soak", "Seconds", "Calls", "Changes", "Resident", "Heap after GC");
        Duration interval = Duration.ofMillis((long) (plan.minutes * 60_000 / (4 * QUARTER)));
        List<Sample> samples = new ArrayList<>();
        try (Graft graft = new Graft(plan.archive, home)) {
            graft.deploy();
            Rounds.startMillis(graft, 1);
            long changes = 0;
            try (Load load = new Load(graft.endpoint())) {
                while (samples.size() < 4 * QUARTER) {
                    changes += stress(graft, load, interval);
                    // In this order, since a full collection can give memory back.
                    Sample sample = new Sample(graft.program().residentMegabytes(), graft.program().liveHeapMegabytes());
                    samples.add(sample);
                    List<String> row = List.of(
                            Unit.COUNT.of(interval.multipliedBy(samples.size()).toSeconds()),
                            Unit.COUNT.of(load.calls()),
                            Unit.COUNT.of(changes),
                            MEGABYTES.of(sample.resident),
                            MEGABYTES.of(sample.heap));
                    System.err.println("soak: " + String.join("  ", row));
                    table.add(row);
                }
                report.calls(Contender.GRAFT, "the soak", load.calls(), load.failed());
            }
        }
        flat("Resident memory", samples, Sample::resident);
        flat("Heap after GC", samples, Sample::heap);
    }

    /** Returns the number of changes, which is at least 1. */
    private static long stress(Graft graft, Load load, Duration length) throws Exception {
        Churn churn = new Churn(graft);
        try {
            load.run(length);
        } finally {
            churn.stop();
        }
        return churn.changes();
    }

    /** The first quarter is the warm-up, in which the JVM compiles and the history fills. */
    private void flat(String measure, List<Sample> samples, ToDoubleFunction<Sample> figure) {
        report.ratio(
                measure + ", the soak's last quarter against its second",
                MEGABYTES,
                Rounds.median(samples.subList(3 * QUARTER, 4 * QUARTER), figure),
                Rounds.median(samples.subList(QUARTER, 2 * QUARTER), figure),
                Target.atMost("1.05", 1.05));
    }
}
