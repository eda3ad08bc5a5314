package dev.graft.benchmark;

import static dev.graft.benchmark.report.Contender.GRAFT;
import static dev.graft.benchmark.report.Unit.MEGABYTES;
import static dev.graft.benchmark.report.Unit.MILLISECONDS;

import dev.graft.benchmark.report.Comparison;
import dev.graft.benchmark.report.Report;
import dev.graft.benchmark.report.Target;
import dev.graft.benchmark.report.Unit;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Probe.Tally;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** Graft with 10, 100 and 1,000 plugins, each with a settings file. */
record Scale(Plan plan, Report report) {
    private record Start(double millis, double megabytes) {}

    private record Changes(double editMillis, double swapMillis) {}

    void measure(Path homes) throws Exception {
        boolean starts = plan.wants(GRAFT, Measure.SCALE_START);
        boolean changes = plan.wants(GRAFT, Measure.SCALE_CHANGE);
        List<Start> started = new ArrayList<>();
        List<Changes> changed = new ArrayList<>();
        for (int plugins : starts ? List.of(10, 100, 1000) : List.of(10, 1000)) {
            System.err.println("Graft with " + plugins + " plugins");
            try (Graft graft = new Graft(plan.archive, homes.resolve("graft-" + plugins))) {
                graft.deploy();
                graft.fill(plugins);
                double millis = Rounds.startMillis(graft, starts ? plan.rounds(3) : 1);
                if (starts) {
                    Thread.sleep(Rounds.SETTLING.toMillis());
                    started.add(new Start(millis, graft.program().residentMegabytes()));
                }
                if (starts && plugins == 1000) {
                    compareStarts(started.get(0), started.get(1), started.get(2));
                    double cpu = graft.program().cpuPercent(Rounds.IDLE_WINDOW);
                    report.figure("Share of a core when idle, 1,000 plugins", Unit.PERCENT, cpu, Comparison.IDLE_CPU);
                }
                if (changes && plugins != 100) {
                    String among = " among " + Unit.COUNT.of(plugins);
                    changed.add(new Changes(
                            untilLive(graft, "edits" + among, graft::edit),
                            untilLive(graft, "swaps" + among, graft::swap)));
                }
            }
        }
        if (changes) {
            compareChanges(changed.get(0), changed.get(1));
        }
    }

    /** Times a change until calls run on its revision, since the switch is where a large revision would cost. */
    private double untilLive(Graft graft, String kind, Callable<Long> change) throws Exception {
        List<Tally> tallies = new ArrayList<>();
        // A large start warms the JVM up, so the small server needs many changes to draw level.
        List<Double> times = Rounds.spread(graft.period(), 15, plan.rounds(15), () -> {
            long before = graft.revision();
            long renamed = change.call();
            graft.probe().seen();
            graft.awaitRevisionAfter(before, Duration.ofMillis(1));
            double millis = (System.nanoTime() - renamed) / 1e6;
            tallies.add(graft.probe().tally());
            return millis;
        });
        report.calls(
                GRAFT,
                kind,
                tallies.stream().mapToLong(Tally::calls).sum(),
                tallies.stream().mapToLong(Tally::failed).sum());
        return Rounds.median(times, millis -> millis);
    }

    private void compareChanges(Changes small, Changes large) {
        Target twice = Target.atMost("2", 2);
        report.ratio("One edit, 1,000 plugins against 10", MILLISECONDS, large.editMillis, small.editMillis, twice);
        report.ratio("One swap, 1,000 plugins against 10", MILLISECONDS, large.swapMillis, small.swapMillis, twice);
    }

    private void compareStarts(Start ten, Start hundred, Start thousand) {
        growth("Restart", MILLISECONDS, ten.millis, hundred.millis, thousand.millis);
        growth("Resident memory", MEGABYTES, ten.megabytes, hundred.megabytes, thousand.megabytes);
    }

    /** The fixed cost of a server hides much in the first ratio, so the second leaves it out. */
    private void growth(String measure, Unit unit, double ten, double hundred, double thousand) {
        report.ratio(measure + ", 1,000 plugins against 100", unit, thousand, hundred, Target.atMost("10", 10));
        report.ratio(
                measure + " for each further plugin, above 100 against below",
                unit,
                (thousand - hundred) / 900,
                (hundred - ten) / 90,
                Target.NONE);
    }
}
