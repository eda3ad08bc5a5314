package dev.graft.benchmark;

import static dev.graft.benchmark.Plan.Measure.CLI;
import static dev.graft.benchmark.Plan.Measure.EDIT;
import static dev.graft.benchmark.Plan.Measure.IDLE;
import static dev.graft.benchmark.Plan.Measure.MEMORY;
import static dev.graft.benchmark.Plan.Measure.START;
import static dev.graft.benchmark.Plan.Measure.SWAP;

import dev.graft.benchmark.Plan.Contender;
import dev.graft.benchmark.Plan.Measure;
import dev.graft.benchmark.server.Felix;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Karaf;
import dev.graft.benchmark.server.Pf4j;
import dev.graft.benchmark.server.Server;
import dev.graft.benchmark.server.Server.Change;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;

/** The work that every plugin server gets: restarts, rest, edits, swaps and calls from its client. */
record SideBySide(Plan plan, Report report, Contender contender) {
    static final Measure[] MEASURES = {START, MEMORY, IDLE, EDIT, SWAP, CLI};

    void measure(Path homes) throws Exception {
        try (Server server = open(homes.resolve(contender.toString()))) {
            server.warmUp();
            for (int i = 0; i < Math.max(rounds(START, 5), rounds(MEMORY, 3)); i++) {
                double millis = server.restart();
                if (i < rounds(START, 5)) {
                    add(Row.START, millis);
                }
                if (i < rounds(MEMORY, 3)) {
                    Rounds.settle();
                    add(Row.MEMORY, server.program().residentMegabytes());
                }
            }
            if (plan.wants(contender, IDLE)) {
                Rounds.settle();
                add(Row.IDLE, Rounds.idlePercent(server));
            }
            if (plan.wants(contender, EDIT)) {
                Rounds.changes(server, 3, plan.rounds(9), server::edit).forEach(edit -> add(Row.EDIT, edit.millis()));
            }
            if (plan.wants(contender, SWAP)) {
                for (Change swap : Rounds.changes(server, 3, plan.rounds(9), server::swap)) {
                    add(Row.SWAP, swap.millis());
                    add(Row.GAP, swap.gapMillis());
                }
            }
            for (int i = 0; i < rounds(CLI, 5); i++) {
                long start = System.nanoTime();
                server.callFromCommandLine();
                add(Row.CLI, (System.nanoTime() - start) / 1e6);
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

    private int rounds(Measure measure, int usual) {
        return plan.wants(contender, measure) ? plan.rounds(usual) : 0;
    }

    private void add(Row row, double figure) {
        report.add(row, contender.title, figure);
    }
}
