package dev.graft.evolve.api;

import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.osgi.annotation.versioning.ConsumerType;

/** A {@link Problem} as it is posed for one run. */
@ConsumerType
public interface Task {
    /** Returns what the genes are, which is the same at every call. */
    Genome genome();

    /** Returns a finite number that depends only on the genes. Several threads call it at once; none may alter them. */
    double fitness(double[] genes);

    /** Tells whether a lower fitness is the better one. By default a higher one is. */
    default boolean minimises() {
        return false;
    }

    /** Returns a new individual. By default each gene is uniform in the bounds, and whole unless it is continuous. */
    default double[] spawn(RandomGenerator random) {
        Genome genome = genome();
        double span = genome.max() - genome.min();
        double[] genes = new double[genome.length()];
        for (int i = 0; i < genes.length; i++) {
            double share = random.nextDouble();
            genes[i] = genome.min() + (genome.continuous() ? share * span : Math.floor(share * (span + 1)));
        }
        return genes;
    }

    /** Returns the mutations to use if the user names none. */
    List<Mutation> mutations();

    /** Returns the crossover to use if the user names none. Empty, the default, stands for uniform crossover. */
    default Optional<Crossover> crossover() {
        return Optional.empty();
    }

    /** Returns the genes in the user's terms, as a value for JSON whose {@code toString()} is fit to print. */
    Object solution(double[] genes);

    /**
     * Ends a run that was not cancelled. This is the place to test or save the best individual.
     *
     * @param out the command's output, after the summary
     * @return the command's result: by default {@code result}, or else a record with its components and further ones
     * @throws dev.graft.api.CommandException to fail with a message for the user
     */
    default Record finish(Result result, double[] genes, PrintWriter out) {
        return result;
    }
}
