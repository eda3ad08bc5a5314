package dev.graft.evolve.benchmark;

import dev.graft.evolve.api.Task;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Prints the table of docs/evolve.md. */
public final class Comparison {
    private static final int SEEDS = 20;
    private static final int WARM_UPS = 3;
    private static final List<String> ENGINES = List.of("evolve", "Jenetics, same mutation", "Jenetics, stock mutator");

    private interface Runner {
        Contest.Outcome run(long seed) throws Exception;
    }

    private Comparison() {}

    public static void main(String[] arguments) throws Exception {
        Path items = Files.writeString(Files.createTempFile("knapsack", ".csv"), knapsack());
        try {
            System.out.println(
                    "| Problem | Engine | Mean best ± standard error | Evaluations a second |\n|---|---|---|---|");
            compare(new Contest("one-max", List.of("length=500"), true));
            compare(new Contest("rastrigin", List.of("dimensions=20"), false));
            compare(new Contest("knapsack", List.of("file=" + items), false));
        } finally {
            Files.delete(items);
        }
    }

    private static void compare(Contest contest) throws Exception {
        Task task = contest.task();
        List<Runner> runners = List.of(
                seed -> contest.evolve(task, seed),
                new Jenetics(contest, task, false)::run,
                new Jenetics(contest, task, true)::run);
        double[][] best = new double[runners.size()][SEEDS];
        double[][] speed = new double[runners.size()][SEEDS];
        // The engines take turns, so that a busy moment slows them alike.
        for (int seed = 1 - WARM_UPS; seed <= SEEDS; seed++) {
            for (int engine = 0; engine < runners.size(); engine++) {
                long start = System.nanoTime();
                Contest.Outcome outcome = runners.get(engine).run(seed);
                if (seed > 0) {
                    speed[engine][seed - 1] = outcome.evaluations() * 1e9 / (System.nanoTime() - start);
                    best[engine][seed - 1] = outcome.best();
                }
            }
        }
        for (int engine = 0; engine < runners.size(); engine++) {
            double mean = Arrays.stream(best[engine]).average().orElseThrow();
            double squares = Arrays.stream(best[engine])
                    .map(value -> (value - mean) * (value - mean))
                    .sum();
            Arrays.sort(speed[engine]);
            System.out.printf(
                    Locale.ROOT,
                    "| `%s`, %s is better | %s | %.2f ± %.2f | %,d |%n",
                    contest.problem(),
                    task.minimises() ? "lower" : "higher",
                    ENGINES.get(engine),
                    mean,
                    Math.sqrt(squares / (SEEDS - 1) / SEEDS),
                    Math.round((speed[engine][SEEDS / 2 - 1] + speed[engine][SEEDS / 2]) / 2000) * 1000);
        }
    }

    /** Values close to the weights make a knapsack hard. */
    private static String knapsack() {
        RandomGenerator random = new SplittableRandom(0);
        StringBuilder text = new StringBuilder("capacity 25000\nweight,value\n");
        for (int i = 0; i < 200; i++) {
            int weight = random.nextInt(1, 1000);
            text.append(weight).append(',').append(weight + random.nextInt(200)).append('\n');
        }
        return text.toString();
    }
}
