package dev.graft.benchmark;

import static dev.graft.benchmark.report.Contender.GRAFT;

import dev.graft.benchmark.load.Endpoint;
import dev.graft.benchmark.load.Load;
import dev.graft.benchmark.load.Load.Window;
import dev.graft.benchmark.report.Comparison.Row;
import dev.graft.benchmark.report.Contender;
import dev.graft.benchmark.report.Report;
import dev.graft.benchmark.report.Target;
import dev.graft.benchmark.report.Unit;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Jetty;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Calls of hello over HTTP: on a quiet server, and on one that changes all the time. */
record Throughput(Plan plan, Report report) {
    private static final Duration WINDOW = Duration.ofSeconds(2);

    void ofJetty(Path home) throws Exception {
        try (Jetty jetty = new Jetty(home)) {
            quiet(Contender.JETTY, jetty.endpoint());
        }
    }

    void ofGraft(Path home) throws Exception {
        try (Graft graft = new Graft(plan.archive, home)) {
            graft.deploy();
            Rounds.startMillis(graft, 1);
            Window quiet = quiet(GRAFT, graft.endpoint());
            if (plan.wants(GRAFT, Measure.CHURN)) {
                changing(graft, quiet);
            }
        }
    }

    private Window quiet(Contender contender, Endpoint endpoint) throws Exception {
        try (Load load = new Load(endpoint)) {
            load.run(Duration.ofSeconds(plan.warmUp));
            Window quiet = median(load);
            report.compare(Row.HTTP, contender, quiet.perSecond());
            report.compare(Row.P99, contender, quiet.p99Millis());
            report.calls(contender, "HTTP", load.calls(), load.failed());
            return quiet;
        }
    }

    private void changing(Graft graft, Window quiet) throws Exception {
        Churn churn = new Churn(graft);
        try (Load load = new Load(graft.endpoint())) {
            load.run(Duration.ofSeconds(plan.warmUp).dividedBy(2));
            long before = churn.changes();
            long start = System.nanoTime();
            Window changing = median(load);
            double rate = (churn.changes() - before) * 1e9 / (System.nanoTime() - start);
            if (rate == 0) {
                throw new IllegalStateException("no change went live while the calls were measured");
            }
            report.ratio(
                    "`hello` under continuous changes, against quiet",
                    Unit.PER_SECOND,
                    changing.perSecond(),
                    quiet.perSecond(),
                    Target.atLeast("0.7", 0.7));
            report.ratio("Its 99th percentile", Unit.MILLISECONDS, changing.p99Millis(), quiet.p99Millis(), Target.NONE);
            report.figure("Changes that went live meanwhile", Unit.PER_SECOND, rate, Target.NONE);
            report.calls(GRAFT, "HTTP under changes", load.calls(), load.failed());
        } finally {
            churn.stop();
        }
    }

    private Window median(Load load) throws Exception {
        List<Window> windows = Rounds.repeat(0, plan.rounds(5), () -> load.run(WINDOW));
        return new Window(Rounds.median(windows, Window::perSecond), Rounds.median(windows, Window::p99Millis));
    }
}
