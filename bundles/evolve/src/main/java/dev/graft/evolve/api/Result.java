package dev.graft.evolve.api;

/**
 * What a run found.
 *
 * @param best the fitness of the best individual of any generation
 * @param evaluations how often a fitness was computed
 * @param generations how many generations were bred after the first, random one
 * @param seed the seed that the run began with
 * @param solution the best individual, as {@link Task#solution} gives it
 */
public record Result(double best, long evaluations, int generations, long seed, Object solution) {}
