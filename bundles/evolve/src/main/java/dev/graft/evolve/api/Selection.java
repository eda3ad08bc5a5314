package dev.graft.evolve.api;

import java.util.random.RandomGenerator;
import org.osgi.annotation.versioning.ConsumerType;

/** Chooses the parents of the next generation. */
@ConsumerType
@FunctionalInterface
public interface Selection {
    /**
     * Returns {@code count} indexes into {@code scores}, which may repeat. Neighbours in the answer are mated.
     *
     * @param scores at least one, finite, of any sign and in no order; higher is better, also where a task minimises
     */
    int[] select(double[] scores, int count, RandomGenerator random);
}
