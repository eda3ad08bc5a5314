package dev.graft.evolve.benchmark;

import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Task;
import io.jenetics.BitChromosome;
import io.jenetics.BitGene;
import io.jenetics.Chromosome;
import io.jenetics.DoubleChromosome;
import io.jenetics.DoubleGene;
import io.jenetics.GaussianMutator;
import io.jenetics.Gene;
import io.jenetics.Genotype;
import io.jenetics.Mutator;
import io.jenetics.MutatorResult;
import io.jenetics.Optimize;
import io.jenetics.SinglePointCrossover;
import io.jenetics.TournamentSelector;
import io.jenetics.TruncationSelector;
import io.jenetics.UniformCrossover;
import io.jenetics.engine.Engine;
import io.jenetics.engine.EvolutionResult;
import io.jenetics.util.RandomRegistry;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * Runs a contest on Jenetics, on one thread.
 *
 * @param stock whether to use its mutators as they come, which gather the same number of mutations in fewer children,
 *     or to give each gene of each child the same chance, as evolve does
 */
record Jenetics(Contest contest, Task task, boolean stock) {
    Contest.Outcome run(long seed) {
        Genome genome = task.genome();
        double rate = 1.0 / genome.length();
        RandomRegistry.random(new SplittableRandom(seed));
        if (genome.continuous()) {
            return run(
                    Genotype.of(DoubleChromosome.of(genome.min(), genome.max(), genome.length())),
                    stock ? new GaussianMutator<>(rate) : new EvenGaussian(),
                    chromosome -> chromosome.as(DoubleChromosome.class).toArray());
        }
        // The stock mutator draws a bit anew, which flips it half of the time.
        return run(
                Genotype.of(BitChromosome.of(genome.length(), 0.5)),
                stock ? new Mutator<>(2 * rate) : new EvenFlip(),
                chromosome -> bits(chromosome.as(BitChromosome.class)));
    }

    private <G extends Gene<?, G>> Contest.Outcome run(
            Genotype<G> shape, Mutator<G, Double> mutator, Function<Chromosome<G>, double[]> genes) {
        AtomicLong evaluations = new AtomicLong();
        Function<Genotype<G>, Double> fitness = genotype -> {
            evaluations.incrementAndGet();
            return task.fitness(genes.apply(genotype.chromosome()));
        };
        // Jenetics' probability is for each individual, and evolve's for each pair.
        double crossing = Contest.CROSSOVER_RATE / 2;
        double best = Engine.builder(fitness, shape)
                .optimize(task.minimises() ? Optimize.MINIMUM : Optimize.MAXIMUM)
                .populationSize(Contest.POPULATION)
                .survivorsSize(Contest.ELITISM)
                .survivorsSelector(new TruncationSelector<>())
                .offspringSelector(new TournamentSelector<>(Contest.TOURNAMENT))
                .alterers(
                        contest.onePoint()
                                ? new SinglePointCrossover<G, Double>(crossing)
                                : new UniformCrossover<G, Double>(crossing, 0.5),
                        mutator)
                .maximalPhenotypeAge(Long.MAX_VALUE)
                .executor(Runnable::run)
                .build()
                .stream()
                .limit(result -> evaluations.get() <= Contest.BUDGET)
                .collect(EvolutionResult.toBestPhenotype())
                .fitness();
        return new Contest.Outcome(best, evaluations.get());
    }

    private static double[] bits(BitChromosome chromosome) {
        double[] genes = new double[chromosome.length()];
        for (int i = 0; i < genes.length; i++) {
            genes[i] = chromosome.booleanValue(i) ? 1 : 0;
        }
        return genes;
    }

    private static final class EvenGaussian extends GaussianMutator<DoubleGene, Double> {
        EvenGaussian() {
            super(1);
        }

        @Override
        protected MutatorResult<Chromosome<DoubleGene>> mutate(
                Chromosome<DoubleGene> genes, double p, RandomGenerator random) {
            return super.mutate(genes, 1.0 / genes.length(), random);
        }
    }

    private static final class EvenFlip extends Mutator<BitGene, Double> {
        EvenFlip() {
            super(1);
        }

        @Override
        protected MutatorResult<Chromosome<BitGene>> mutate(
                Chromosome<BitGene> genes, double p, RandomGenerator random) {
            return super.mutate(genes, 1.0 / genes.length(), random);
        }

        @Override
        protected BitGene mutate(BitGene gene, RandomGenerator random) {
            return BitGene.of(!gene.bit());
        }
    }
}
