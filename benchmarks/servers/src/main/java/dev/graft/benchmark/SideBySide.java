package dev.graft.benchmark;

import static dev.graft.benchmark.Measure.CLI;
import static dev.graft.benchmark.Measure.EDIT;
import static dev.graft.benchmark.Measure.IDLE;
import static dev.graft.benchmark.Measure.MEMORY;
import static dev.graft.benchmark.Measure.START;
import static dev.graft.benchmark.Measure.SWAP;

import dev.graft.benchmark.report.Comparison.Row;
import dev.graft.benchmark.report.Contender;
import dev.graft.benchmark.report.Report;
import dev.graft.benchmark.server.Felix;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Karaf;
import dev.graft.benchmark.server.Pf4j;
import dev.graft.benchmark.server.Probe.Tally;
import dev.graft.benchmark.server.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;

/** The work that every plugin server gets: restarts, rest, edits, swaps and calls from its client. */
record SideBySide(Plan plan, Report report, Contender contender) {
    static final Measure[] MEASURES = {START, MEMORY, IDLE, EDIT, SWAP, CLI};

    private record Change(double millis, Tally tally) {}

    void measure(Path homes) throws Exception {
        try (Server server = open(homes.resolve(contender.toString()))) {
            server.deploy();
            double start = Rounds.startMillis(server, wants(START) ? plan.rounds(5) : 1);
            if (wants(START)) {
                put(Row.START, start);
            }
            if (wants(MEMORY, IDLE)) {
                Thread.sleep(Rounds.SETTLING.toMillis());
            }
            if (wants(MEMORY)) {
                put(Row.MEMORY, server.program().residentMegabytes());
            }
            if (wants(IDLE)) {
                put(Row.IDLE, server.program().cpuPercent(Rounds.IDLE_WINDOW));
            }
            if (wants(EDIT)) {
                put(Row.EDIT, Rounds.median(changes(server, "edits", server::edit), Change::millis));
            }
            if (wants(SWAP)) {
                List<Change> swaps = changes(server, "swaps", server::swap);
                put(Row.SWAP, Rounds.median(swaps, Change::millis));
                put(Row.GAP, Rounds.median(swaps, swap -> swap.tally().gapMillis()));
            }
            if (wants(CLI)) {
                put(Row.CLI, Rounds.median(Rounds.repeat(2, plan.rounds(5), () -> call(server)), millis -> millis));
            }
        }
    }

    private Server open(Path home) throws IOException, InterruptedException {
        return switch (contender) {
            case GRAFT -> new Graft(plan.archive, home);
            case KARAF -> new Karaf(home);
            case FELIX -> new Felix(home, Felix.DEFAULT_POLL);
            case FELIX_50 -> new Felix(home, Duration.ofMillis(50));
            case PF4J -> new Pf4j(home);
            case JETTY -> throw new IllegalArgumentException("Jetty has no plugins");
        };
    }

    private List<Change> changes(Server server, String kind, Callable<Long> change) throws Exception {
        List<Change> changes = Rounds.spread(server.period(), 4, plan.rounds(11), () -> {
            long renamed = change.call();
            return new Change((server.probe().seen() - renamed) / 1e6, server.probe().tally());
        });
        report.calls(
                contender,
                kind,
                changes.stream().mapToLong(one -> one.tally().calls()).sum(),
                changes.stream().mapToLong(one -> one.tally().failed()).sum());
        return changes;
    }

    private static double call(Server server) throws IOException, InterruptedException {
        long start = System.nanoTime();
        server.callFromCommandLine();
        return (System.nanoTime() - start) / 1e6;
    }

    private boolean wants(Measure... any) {
        return plan.wants(contender, any);
    }

    private void put(Row row, double figure) {
        report.compare(row, contender, figure);
    }
}
