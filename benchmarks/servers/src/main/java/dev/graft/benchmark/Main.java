package dev.graft.benchmark;

import static dev.graft.benchmark.report.Contender.GRAFT;

import dev.graft.benchmark.report.Contender;
import dev.graft.benchmark.report.Machine;
import dev.graft.benchmark.report.Report;
import dev.graft.benchmark.server.Build;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Takes the measures, one server at a time. Exits with 1 if one could not be taken or a target is missed. */
public final class Main {
    private interface Step {
        void take() throws Exception;
    }

    private final Plan plan;
    private final Report report = new Report();

    private Main(Plan plan) {
        this.plan = plan;
    }

    public static void main(String[] arguments) throws IOException {
        Plan plan = new Plan();
        CommandLine line = new CommandLine(plan);
        try {
            if (line.parseArgs(arguments).isUsageHelpRequested()) {
                line.usage(System.out);
                return;
            }
            plan.check(line);
        } catch (ParameterException e) {
            System.err.println("benchmarks: " + e.getMessage());
            System.exit(2);
        }
        System.setOut(new PrintStream(System.out, true, StandardCharsets.UTF_8));
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().descendants().forEach(ProcessHandle::destroy)));
        System.exit(new Main(plan).run() ? 0 : 1);
    }

    private boolean run() throws IOException {
        Machine machine = new Machine();
        // Not the temporary folder, which may be in memory and would make Graft's durable writes free.
        Path homes = Files.createTempDirectory(Build.FOLDER, "homes");
        for (Contender contender : Contender.values()) {
            take(contender, () -> new SideBySide(plan, report, contender).measure(homes), SideBySide.MEASURES);
        }
        Throughput throughput = new Throughput(plan, report);
        take(GRAFT, () -> throughput.ofGraft(homes.resolve("graft-http")), Measure.HTTP, Measure.CHURN);
        take(Contender.JETTY, () -> throughput.ofJetty(homes.resolve("jetty")), Measure.HTTP);
        take(GRAFT, () -> new Scale(plan, report).measure(homes), Measure.SCALE_START, Measure.SCALE_CHANGE);
        take(GRAFT, () -> new Dispatch(plan, report).measure(homes.resolve("graft-jmh")), Measure.DISPATCH);
        take(GRAFT, () -> new Soak(plan, report).measure(homes.resolve("graft-soak")), Measure.SOAK);

        System.out.print(machine.describe());
        boolean met = report.print();
        if (plan.keep || report.hasFailures()) {
            System.err.println("the homes are in " + homes);
        } else {
            delete(homes);
        }
        return met;
    }

    private void take(Contender contender, Step step, Measure... measures) {
        try {
            if (plan.wants(contender, measures)) {
                step.take();
            }
        } catch (Exception e) {
            report.failure(
                    Stream.of(measures).filter(one -> plan.wants(contender, one)).toList() + " on " + contender, e);
        }
    }

    private static void delete(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
