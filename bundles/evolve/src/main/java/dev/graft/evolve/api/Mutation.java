package dev.graft.evolve.api;

import java.util.random.RandomGenerator;
import org.osgi.annotation.versioning.ConsumerType;

/** Changes an individual at random. */
@ConsumerType
@FunctionalInterface
public interface Mutation {
    /**
     * Changes a child in place, within its genome. It is called for every child, and applies its own rate.
     *
     * @throws IllegalArgumentException at every call with a genome that it does not fit. One trial call, made before
     *     the run, turns this into a rejection of the options
     */
    void mutate(double[] genes, Genome genome, RandomGenerator random);
}
