package dev.graft.evolve.benchmark;

import dev.graft.evolve.Evolve;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.api.Result;
import dev.graft.evolve.api.Task;
import dev.graft.evolve.operators.Flip;
import dev.graft.evolve.operators.Gaussian;
import dev.graft.evolve.operators.OnePoint;
import dev.graft.evolve.operators.Tournament;
import dev.graft.evolve.operators.Uniform;
import dev.graft.evolve.problems.Knapsack;
import dev.graft.evolve.problems.OneMax;
import dev.graft.evolve.problems.Rastrigin;
import dev.graft.testkit.Harness;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;

/** A problem and the operators for it, by their names and parameters in evolve. */
record Contest(String problem, List<String> parameters, boolean onePoint) {
    static final int POPULATION = 100;
    static final int ELITISM = 2;
    static final int TOURNAMENT = 3;
    static final int GENERATIONS = 200;
    static final int BUDGET = POPULATION + GENERATIONS * (POPULATION - ELITISM);
    static final double CROSSOVER_RATE = 0.9;

    /** Jenetics' Gaussian mutation has this width and no parameter for it. */
    private static final double SIGMA = 0.25;

    private static final Harness HARNESS = Harness.of(
            new Evolve(),
            new OneMax(),
            new Rastrigin(),
            new Knapsack(),
            new Tournament(),
            new OnePoint(),
            new Uniform(),
            new Flip(),
            new Gaussian());

    record Outcome(double best, long evaluations) {}

    Task task() throws Exception {
        String[] flags = parameters.stream().map(parameter -> "--" + parameter).toArray(String[]::new);
        return HARNESS.create(Problem.class, problem, flags).pose(new SplittableRandom(0));
    }

    Outcome evolve(Task task, long seed) throws Exception {
        List<String> flags = new ArrayList<>(List.of(
                "--problem=" + problem,
                "--seed=" + seed,
                "--population=" + POPULATION,
                "--elitism=" + ELITISM,
                "--generations=" + GENERATIONS,
                "--selection.tournament.size=" + TOURNAMENT,
                "--crossover=" + (onePoint ? "one-point" : "uniform"),
                "--crossover-rate=" + CROSSOVER_RATE,
                "--mutations=" + (task.genome().continuous() ? "gaussian" : "flip"),
                "--mutations.gaussian.sigma=" + SIGMA));
        parameters.forEach(parameter -> flags.add("--problem." + problem + "." + parameter));
        Result result = (Result) Objects.requireNonNull(
                HARNESS.run("evolve", flags.toArray(String[]::new)).result());
        return new Outcome(result.best(), result.evaluations());
    }
}
