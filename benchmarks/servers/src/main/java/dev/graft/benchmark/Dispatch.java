package dev.graft.benchmark;

import static dev.graft.benchmark.report.Unit.NANOSECONDS;

import dev.graft.benchmark.report.Report;
import dev.graft.benchmark.report.Table;
import dev.graft.benchmark.report.Unit;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Runs JMH on the archive's own jars, with the JVM options that its script gives a server. */
record Dispatch(Plan plan, Report report) {
    private static final int SCORE = 4;
    private static final int ERROR = 5;

    void measure(Path home) throws Exception {
        List<String> options;
        try (Graft graft = new Graft(plan.archive, home)) {
            graft.deploy();
            graft.restart();
            // The class data archive fits no other class path.
            options = graft.program().arguments().stream()
                    .filter(option -> option.startsWith("-X") && !option.matches(".*(Archive|Xshare|Xlog).*"))
                    .toList();
            graft.openToJmh();
        }
        Table table = report.table(
                "Dispatch", "Call of `hello`", "Threads", "Time", "Added", "Allocated", "Waits for a monitor");
        for (int threads = 1; threads <= 2; threads++) {
            System.err.println("JMH on " + threads + " of 2 threads, with the options " + options);
            List<String> results = jmh(home, options, threads);
            double direct = number(results, "DIRECT", "", SCORE);
            for (String way : List.of("DIRECT", "NO_OPTIONS", "ONE_OPTION")) {
                double nanos = number(results, way, "", SCORE);
                double error = number(results, way, "", ERROR);
                table.add(List.of(
                        way.toLowerCase(Locale.ROOT).replace('_', ' '),
                        String.valueOf(threads),
                        NANOSECONDS.of(nanos) + (Double.isNaN(error) ? "" : " ± " + NANOSECONDS.of(error)),
                        way.equals("DIRECT") ? "" : NANOSECONDS.of(nanos - direct),
                        Unit.BYTES.of(number(results, way, ":gc.alloc.rate.norm", SCORE)),
                        Unit.COUNT.of(number(results, way, ":blocked", SCORE))));
            }
        }
    }

    private List<String> jmh(Path home, List<String> options, int threads) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(Program.jdk("java")));
        command.addAll(options);
        command.addAll(List.of(
                "-Duser.language=en",
                "-cp",
                "lib/boot/*:lib/shared/*:" + System.getProperty("java.class.path"),
                "org.openjdk.jmh.Main"));
        command.addAll(List.of("-f 1 -wi 3 -w 1 -i %d -r 1 -t %d -foe true -prof gc -rf csv -rff jmh.csv"
                .formatted(plan.rounds(5), threads)
                .split(" ")));
        Program.run(home.resolve("jmh-" + threads + ".log"), command);
        return Files.readAllLines(home.resolve("jmh.csv"));
    }

    private static double number(List<String> results, String way, String metric, int column) throws IOException {
        return results.stream()
                .filter(line -> line.contains(".call" + metric + "\",") && line.endsWith(way))
                .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[column]))
                .findFirst()
                .orElseThrow(() -> new IOException("JMH has no result for " + way + metric));
    }
}
