package dev.graft.benchmark;

import static dev.graft.benchmark.Plan.Contender.GRAFT;

import dev.graft.benchmark.Plan.Measure;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Server.Change;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;

/** Graft with 10, 100 and 1,000 plugins, each with a settings file. */
record Scale(Plan plan, Report report) {
    void measure(Path homes) throws Exception {
        boolean starts = plan.wants(GRAFT, Measure.SCALE, Measure.SCALE_START);
        for (int plugins : List.of(10, 100, 1000)) {
            try (Graft graft = new Graft(plan.archive, homes.resolve("scale-" + plugins))) {
                graft.fill(plugins);
                graft.warmUp();
                if (starts) {
                    starts(graft, plugins);
                }
                if (plan.wants(GRAFT, Measure.SCALE, Measure.SCALE_CHANGE)) {
                    changes(graft, Row.SCALE_EDIT, plugins, graft::edit);
                    changes(graft, Row.SCALE_SWAP, plugins, graft::swap);
                }
                graft.checkFillers();
            }
        }
    }

    private void starts(Graft graft, int plugins) throws Exception {
        String column = Samples.format(plugins);
        for (int i = 0; i < plan.rounds(3); i++) {
            report.add(Row.SCALE_START, column, graft.restart());
        }
        Rounds.settle();
        report.add(Row.SCALE_MEMORY, column, graft.program().residentMegabytes());
        if (plugins > 10) {
            growth(Row.SCALE_START, Row.SCALE_START_EACH, plugins);
            growth(Row.SCALE_MEMORY, Row.SCALE_MEMORY_EACH, plugins);
        }
        if (plugins == 1000) {
            report.add(Row.SCALE_IDLE, column, Rounds.idlePercent(graft));
        }
    }

    /** The fixed cost of a server hides much in the ratio of two totals, so this leaves it out. */
    private void growth(Row total, Row each, int plugins) {
        int fewer = plugins / 10;
        double more = report.median(total, Samples.format(plugins)) - report.median(total, Samples.format(fewer));
        report.add(each, Samples.format(plugins), more / (plugins - fewer));
    }

    private void changes(Graft graft, Row row, int plugins, Callable<Change> change) throws Exception {
        // A large start warms the JVM up, so the small server needs many changes to draw level.
        Rounds.changes(graft, 15, plan.rounds(15), () -> graft.untilLive(change))
                .forEach(millis -> report.add(row, Samples.format(plugins), millis));
    }
}
