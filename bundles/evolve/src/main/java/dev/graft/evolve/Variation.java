package dev.graft.evolve;

import dev.graft.evolve.api.Crossover;
import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Task;
import dev.graft.evolve.operators.Uniform;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The operators that turn parents into children: those that the user named, or else the task's own. */
record Variation(Genome genome, Crossover crossover, double crossoverRate, List<Mutation> mutations) {
    static Variation of(Task task, Optional<Crossover> crossover, double crossoverRate, List<Mutation> mutations) {
        return new Variation(
                task.genome(),
                crossover.or(task::crossover).orElseGet(Uniform::evenly),
                crossoverRate,
                mutations.isEmpty() ? task.mutations() : mutations);
    }

    /** Uses each operator once, so that one which does not fit the genome throws before the run. */
    void rehearse(Task task) {
        RandomGenerator random = new SplittableRandom(0);
        new Variation(genome, crossover, 1, mutations).apply(task.spawn(random), task.spawn(random), random);
    }

    void apply(double[] first, double[] second, RandomGenerator random) {
        if (random.nextDouble() < crossoverRate) {
            crossover.cross(first, second, genome, random);
        }
        mutations.forEach(mutation -> mutation.mutate(first, genome, random));
        mutations.forEach(mutation -> mutation.mutate(second, genome, random));
    }
}
