package dev.graft.evolve;

import dev.graft.api.CommandException;
import dev.graft.evolve.api.Task;
import java.util.Comparator;

/** Genes with their fitness, and that fitness as a score, of which more is always better. */
@SuppressWarnings("ArrayRecordComponent") // Copying the genes would cost more than most fitness functions.
record Individual(double[] genes, double fitness, double score) {
    static final Comparator<Individual> BEST_FIRST = (a, b) -> Double.compare(b.score, a.score);

    static Individual of(double[] genes, Task task) {
        double fitness = task.fitness(genes);
        if (!Double.isFinite(fitness)) {
            throw new CommandException("the problem gave the fitness " + fitness + ", but it must be a finite number");
        }
        return new Individual(genes, fitness, task.minimises() ? -fitness : fitness);
    }

    boolean reaches(double target, Task task) {
        return task.minimises() ? fitness <= target : fitness >= target;
    }
}
