package dev.graft.benchmark.guest;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.server.Server;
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
import org.osgi.util.tracker.ServiceTracker;

/** Runs JMH without a fork, since only the server's own JVM has its class loaders and its options. */
public final class JmhRun implements BundleActivator {
    @Override
    public void start(BundleContext context) {
        new Thread(() -> run(context), "jmh").start();
    }

    @Override
    public void stop(BundleContext context) {}

    private static void run(BundleContext context) {
        try {
            ServiceTracker<Server, Server> server = new ServiceTracker<>(context, Server.class, null);
            server.open();
            server.waitForService(0).started().join();
            String rounds = context.getBundle().getHeaders().get("Rounds");
            Path draft = Files.writeString(Path.of("jmh.part"), measure(1, rounds) + measure(2, rounds));
            Files.move(draft, Path.of("jmh.csv"));
        } catch (Exception | LinkageError e) {
            e.printStackTrace();
            System.exit(1);
        }
    }

    private static String measure(int threads, String rounds) throws CommandLineOptionException, RunnerException {
        String options = "-f 0 -wi 3 -w 1 -r 1 -bm avgt -tu ns -foe true -prof gc -i " + rounds + " -t " + threads;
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
