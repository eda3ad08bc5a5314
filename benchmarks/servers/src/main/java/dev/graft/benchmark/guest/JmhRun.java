package dev.graft.benchmark.guest;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/** Runs JMH without a fork, since only the server's own JVM has its class loaders and its options. */
public final class JmhRun implements BundleActivator {
    @Override
    public void start(BundleContext context) {
        new Thread(JmhRun::run, "jmh").start();
    }

    @Override
    public void stop(BundleContext context) {}

    private static void run() {
        try {
            // A dynamic import while the platform's bundles start would contend with them for Felix's global lock.
            Path order = Path.of("jmh.rounds");
            while (!Files.exists(order)) {
                Thread.sleep(100);
            }
            String rounds = Files.readString(order);
            Path draft = Files.writeString(Path.of("jmh.part"), measure(1, rounds) + measure(2, rounds));
            Files.move(draft, Path.of("jmh.csv"));
        } catch (Exception | LinkageError e) {
            e.printStackTrace();
            System.exit(1);
        }
    }

    private static String measure(int threads, String rounds) throws CommandLineOptionException, RunnerException {
        String options = "-f 0 -wi 5 -w 1 -r 1 -bm avgt -tu ns -foe true -prof gc -i " + rounds + " -t " + threads;
        StringBuilder lines = new StringBuilder();
        for (RunResult run : new Runner(new CommandLineOptions(options.split(" "))).run()) {
            String way = run.getParams().getParam("way");
            for (IterationResult round : run.getAggregatedResult().getIterationResults()) {
                double nanos = round.getPrimaryResult().getScore();
                double bytes = requireNonNull(round.getSecondaryResults().get("gc.alloc.rate.norm"))
                        .getScore();
                lines.append("%s,%s,%s\nALLOCATED,%2$s,%s\n"
                        .formatted(threads == 1 ? "ONE_THREAD" : "TWO_THREADS", way, nanos, bytes));
            }
        }
        return lines.toString();
    }
}
