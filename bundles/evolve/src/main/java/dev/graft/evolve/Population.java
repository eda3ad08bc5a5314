package dev.graft.evolve;

import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** One generation, best first, and the best individual of the run so far. */
record Population(List<Individual> members, Individual champion) {
    private static final long BYTES_BESIDE_GENES = 64;

    /** Keeps a mistyped size from taking the memory of the server's other calls. */
    static void checkFitsInMemory(int size, Genome genome) {
        long parentsAndChildren = 2 * (size * (BYTES_BESIDE_GENES + (long) Double.BYTES * genome.length()));
        if (parentsAndChildren > Runtime.getRuntime().maxMemory() / 2) {
            throw new IllegalArgumentException(size + " individuals of " + genome.length()
                    + " genes need more than half of the server's memory; lower \"population\"");
        }
    }

    static Population of(List<Individual> individuals) {
        List<Individual> members =
                individuals.stream().sorted(Individual.BEST_FIRST).toList();
        return new Population(members, members.get(0));
    }

    Population orChampion(Individual earlier) {
        return earlier.score() >= champion.score() ? new Population(members, earlier) : this;
    }

    List<double[]> breed(int count, Selection selection, Variation variation, RandomGenerator random) {
        double[] scores = members.stream().mapToDouble(Individual::score).toArray();
        int[] parents = selection.select(scores, count + count % 2, random);
        List<double[]> children = new ArrayList<>(parents.length);
        for (int i = 0; i < count; i += 2) {
            double[] first = members.get(parents[i]).genes().clone();
            double[] second = members.get(parents[i + 1]).genes().clone();
            variation.apply(first, second, random);
            children.add(first);
            children.add(second);
        }
        return children.subList(0, count);
    }

    Population next(List<Individual> children, int elitism) {
        // Children come first so that they win ties, which lets the search drift across a plateau.
        return of(Stream.concat(children.stream(), members.stream().limit(elitism))
                        .toList())
                .orChampion(champion);
    }

    double best() {
        return members.get(0).fitness();
    }

    double mean() {
        return members.stream().mapToDouble(Individual::fitness).average().orElseThrow();
    }
}
