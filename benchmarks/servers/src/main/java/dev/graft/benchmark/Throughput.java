package dev.graft.benchmark;

import dev.graft.benchmark.Plan.Contender;
import dev.graft.benchmark.Plan.Measure;
import dev.graft.benchmark.server.Endpoint;
import dev.graft.benchmark.server.Endpoint.Window;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Jetty;
import dev.graft.benchmark.server.Whiteboard;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;

/** Calls of hello over HTTP: on a quiet server, and on one that changes all the time. */
record Throughput(Plan plan, Report report) {
    private static final int WINDOW_SECONDS = 2;
    private static final int SAMPLES_A_QUARTER = 3;

    private record Churn(Window calls, double changesPerSecond) {}

    void ofJetty(Path home) throws Exception {
        try (Jetty jetty = new Jetty(home)) {
            quiet(Contender.JETTY, jetty.endpoint());
        }
    }

    void ofGraft(Path home) throws Exception {
        try (Graft graft = new Graft(plan.archive, home)) {
            graft.warmUp();
            List<Window> before = quiet(Contender.GRAFT, graft.endpoint());
            if (plan.wants(Contender.GRAFT, Measure.CHURN)) {
                changing(graft, before);
            }
        }
    }

    /** The cost is small beside the machine's drift, so both servers stay up and take turns. */
    void ofServlets(Path homes) throws Exception {
        try (Whiteboard graft = Whiteboard.inGraft(plan.archive, homes.resolve("servlet"));
                Whiteboard felix = Whiteboard.inFelix(homes.resolve("felix-servlet"))) {
            Map<String, Endpoint> both = new TreeMap<>(Map.of("Graft", graft.endpoint(), "Felix", felix.endpoint()));
            for (int round = -1; round < plan.rounds(25); round++) {
                for (Map.Entry<String, Endpoint> server : both.entrySet()) {
                    Window window = server.getValue().load(round < 0 ? 2 * plan.warmUp : WINDOW_SECONDS);
                    report.add(Row.SERVLET_FAILED, server.getKey(), window.failed());
                    if (round >= 0) {
                        report.add(Row.SERVLET, server.getKey(), window.perSecond());
                    }
                }
            }
        }
    }

    /** The first quarter is the warm-up, in which the JVM compiles and the history fills. */
    void soak(Path home) throws Exception {
        int seconds = (int) Math.ceil(plan.minutes * 60 / (4 * SAMPLES_A_QUARTER));
        try (Graft graft = new Graft(plan.archive, home)) {
            graft.warmUp();
            for (String quarter : List.of("First", "Second", "Third", "Fourth")) {
                for (int i = 0; i < SAMPLES_A_QUARTER; i++) {
                    Churn churn = churn(graft, seconds);
                    report.add(Row.SOAK_CALLS, quarter, churn.calls.perSecond());
                    report.add(Row.SOAK_RATE, quarter, churn.changesPerSecond);
                    report.add(Row.SOAK_FAILED, quarter, churn.calls.failed());
                    // In this order, since a full collection can give memory back.
                    report.add(Row.SOAK_MEMORY, quarter, graft.program().residentMegabytes());
                    report.add(Row.SOAK_HEAP, quarter, graft.program().liveHeapMegabytes());
                }
            }
        }
    }

    private List<Window> quiet(Contender contender, Endpoint endpoint) throws Exception {
        report.add(Row.HTTP_FAILED, contender.title, endpoint.load(plan.warmUp).failed());
        List<Window> windows = windows(endpoint);
        for (Window window : windows) {
            report.add(Row.HTTP, contender.title, window.perSecond());
            report.add(Row.HTTP_P99, contender.title, window.p99Millis());
            report.add(Row.HTTP_FAILED, contender.title, window.failed());
        }
        return windows;
    }

    private void changing(Graft graft, List<Window> before) throws Exception {
        report.add(Row.CHURN_FAILED, "Changing", churn(graft, plan.warmUp).calls.failed());
        for (int i = 0; i < plan.rounds(5); i++) {
            Churn churn = churn(graft, WINDOW_SECONDS);
            add("Changing", churn.calls);
            report.add(Row.CHURN_FAILED, "Changing", churn.calls.failed());
            report.add(Row.CHURN_RATE, "Changing", churn.changesPerSecond);
        }
        // A quiet figure from a JVM that was still compiling would flatter the ratio.
        List<Window> after = windows(graft.endpoint());
        (total(after) > total(before) ? after : before).forEach(window -> add("Quiet", window));
    }

    private List<Window> windows(Endpoint endpoint) throws Exception {
        List<Window> windows = new ArrayList<>();
        for (int i = 0; i < plan.rounds(5); i++) {
            windows.add(endpoint.load(WINDOW_SECONDS));
        }
        return windows;
    }

    private static double total(List<Window> windows) {
        return windows.stream().mapToDouble(Window::perSecond).sum();
    }

    private void add(String column, Window window) {
        report.add(Row.CHURN, column, window.perSecond());
        report.add(Row.CHURN_P99, column, window.p99Millis());
    }

    /** Swaps hello and edits its settings in turn, each as soon as the last is live, for as long as the calls go on. */
    private static Churn churn(Graft graft, int seconds) throws Exception {
        FutureTask<Window> calls = new FutureTask<>(() -> graft.endpoint().load(seconds));
        new Thread(calls).start();
        long start = System.nanoTime();
        int changes = 0;
        for (; !calls.isDone(); changes++) {
            graft.changeHello();
        }
        return new Churn(calls.get(), changes * 1e9 / (System.nanoTime() - start));
    }
}
