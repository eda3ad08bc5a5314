package dev.graft.evolve.api;

import java.util.random.RandomGenerator;
import org.osgi.annotation.versioning.ConsumerType;

/** Mixes two individuals. */
@ConsumerType
@FunctionalInterface
public interface Crossover {
    /**
     * Turns copies of two parents into two children of the same genome, in place.
     *
     * @throws IllegalArgumentException at every call with a genome that it does not fit. One trial call, made before
     *     the run, turns this into a rejection of the options
     */
    void cross(double[] first, double[] second, Genome genome, RandomGenerator random);
}
