package dev.graft.evolve;

import dev.graft.evolve.api.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Computes fitness on several threads. Nothing random happens here, so their number cannot change a result. */
final class Evaluator implements AutoCloseable {
    private final ExecutorService pool = Executors.newCachedThreadPool();
    private long count;

    List<Individual> evaluate(List<double[]> all, Task task, int threads) throws InterruptedException {
        count += all.size();
        int share = (all.size() + threads - 1) / threads;
        List<Future<List<Individual>>> others = new ArrayList<>();
        for (int from = share; from < all.size(); from += share) {
            List<double[]> part = all.subList(from, Math.min(from + share, all.size()));
            others.add(pool.submit(() -> evaluate(part, task)));
        }
        List<Individual> individuals = evaluate(all.subList(0, share), task);
        for (Future<List<Individual>> other : others) {
            try {
                individuals.addAll(other.get());
            } catch (ExecutionException e) {
                throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
            }
        }
        return individuals;
    }

    private static List<Individual> evaluate(List<double[]> part, Task task) throws InterruptedException {
        List<Individual> individuals = new ArrayList<>(part.size());
        for (double[] genes : part) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            individuals.add(Individual.of(genes, task));
        }
        return individuals;
    }

    long count() {
        return count;
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
