package dev.graft.evolve.neuro;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Range;
import java.util.OptionalInt;
import java.util.function.DoublePredicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** The parameters of the mutations that add and remove a connection. */
public record Rewiring(
        @Default("0.1") @Range(min = 0, max = 1) @Help("The chance for each child.")
        double rate) {
    /** Returns, at this rate, the index of one of the eligible genes. */
    OptionalInt pick(double[] genes, DoublePredicate eligible, RandomGenerator random) {
        if (random.nextDouble() >= rate) {
            return OptionalInt.empty();
        }
        int[] indexes = IntStream.range(0, genes.length)
                .filter(i -> eligible.test(genes[i]))
                .toArray();
        return indexes.length == 0 ? OptionalInt.empty() : OptionalInt.of(indexes[random.nextInt(indexes.length)]);
    }
}
