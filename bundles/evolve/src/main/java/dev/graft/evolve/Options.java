package dev.graft.evolve;

import dev.graft.api.Alias;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Range;
import dev.graft.evolve.api.Crossover;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.api.Selection;
import dev.graft.evolve.api.Task;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** The options of {@link Evolve}. */
public record Options(
        @Default("rastrigin") @Help("What is optimised.") Problem problem,

        @Default("100") @Range(min = 2, max = 1_000_000) @Help("Individuals in each generation.")
        int population,

        @Default("300") @Range(min = 0) @Help("Generations to breed after the first, random one.")
        int generations,

        @Default("1") @Help("The same seed and options give the same result.")
        long seed,

        @Default("1") @Range(min = 0) @Help("How many of the best pass on unchanged.")
        int elitism,

        @Help("Stops once the best fitness is this good.") Optional<Double> target,

        @Default("tournament") @Help("How parents are chosen.")
        Selection selection,

        @Help("How parents are mixed. By default, as suits the problem.")
        Optional<Crossover> crossover,

        @Default("0.9") @Range(min = 0, max = 1) @Help("The chance that two parents are mixed.")
        double crossoverRate,

        @Alias("mutation") @Help("Applied to each child in turn. By default, those that suit the problem.")
        List<Mutation> mutations,

        @Default("1") @Range(min = 1, max = 256) @Help("Threads that compute fitness. The result is the same.")
        int threads,

        @Help("Takes up edited settings and swapped strategies between generations.")
        boolean follow,

        @Default("0") @Range(min = 0, max = 60) @Help("A wait before each generation, to watch a run.")
        Duration pause,

        @Default("0") @Range(min = 0) @Help("Prints the fitness every so many generations; 0 is never.")
        int printEvery) {

    public Options {
        if (elitism >= population) {
            throw new IllegalArgumentException(
                    "\"elitism\" (" + elitism + ") must be less than \"population\" (" + population + ")");
        }
        Task task = problem.pose(new SplittableRandom(seed));
        Population.checkFitsInMemory(population, task.genome());
        Variation.of(task, crossover, crossoverRate, mutations).rehearse(task);
    }
}
