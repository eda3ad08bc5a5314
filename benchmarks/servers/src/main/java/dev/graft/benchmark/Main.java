package dev.graft.benchmark;

import static dev.graft.benchmark.Plan.Contender.GRAFT;

import dev.graft.benchmark.Plan.Contender;
import dev.graft.benchmark.Plan.Measure;
import dev.graft.benchmark.server.Build;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
    private final List<String> failures = new ArrayList<>();

    private Main(Plan plan) {
        this.plan = plan;
    }

    public static void main(String[] arguments) throws Exception {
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
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().descendants().forEach(ProcessHandle::destroy)));
        System.exit(new Main(plan).run() ? 0 : 1);
    }

    private boolean run() throws Exception {
        Machine machine = new Machine();
        // Not the temporary folder, which may be in memory and would make Graft's durable writes free.
        Path homes = Files.createTempDirectory(Build.FOLDER, "homes");
        for (Contender contender : Contender.values()) {
            take(contender, () -> new SideBySide(plan, report, contender).measure(homes), SideBySide.MEASURES);
        }
        Updates updates = new Updates(plan, report);
        take(GRAFT, () -> updates.ofGraft(homes.resolve("updates")), Measure.UPDATE);
        take(Contender.FELIX, () -> updates.ofFelix(homes.resolve("felix-updates")), Measure.UPDATE);
        Throughput throughput = new Throughput(plan, report);
        take(GRAFT, () -> throughput.ofGraft(homes.resolve("http")), Measure.HTTP, Measure.CHURN);
        take(Contender.JETTY, () -> throughput.ofJetty(homes.resolve("jetty")), Measure.HTTP);
        take(GRAFT, () -> throughput.ofServlets(homes), Measure.SERVLET);
        take(
                GRAFT,
                () -> new Scale(plan, report).measure(homes),
                Measure.SCALE,
                Measure.SCALE_START,
                Measure.SCALE_CHANGE);
        take(GRAFT, () -> dispatch(homes.resolve("dispatch")), Measure.DISPATCH);
        take(GRAFT, () -> throughput.soak(homes.resolve("soak")), Measure.SOAK);

        System.out.print(machine.describe() + report.markdown());
        failures.forEach(failure -> System.out.println("\n**Not measured:** " + failure));
        if (plan.keep || !failures.isEmpty()) {
            System.err.println("the homes are in " + homes);
        } else {
            Program.run(Build.FOLDER.resolve("rm.log"), "rm", "-r", homes.toString());
        }
        return failures.isEmpty() && report.missesNothing();
    }

    private void take(Contender contender, Step step, Measure... measures) {
        List<Measure> wanted =
                Stream.of(measures).filter(one -> plan.wants(contender, one)).toList();
        try {
            if (!wanted.isEmpty()) {
                step.take();
            }
        } catch (Exception e) {
            e.printStackTrace();
            failures.add(wanted + " on " + contender + ": " + e);
        }
    }

    private void dispatch(Path home) throws Exception {
        try (Graft graft = new Graft(plan.archive, home)) {
            for (String line : graft.runJmh(plan.rounds(5))) {
                String[] cells = line.split(",", -1);
                report.add(Row.valueOf(cells[0]), cells[1], Double.parseDouble(cells[2]));
            }
        }
    }
}
