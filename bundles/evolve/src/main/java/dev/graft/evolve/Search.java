package dev.graft.evolve;

import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Result;
import dev.graft.evolve.api.Task;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The state of one run. */
final class Search {
    private final long seed;
    private final RandomGenerator random;
    private final Evaluator evaluator;
    private Options options;
    private Task task;
    private Population population;
    private int generation;

    Search(Options options, Evaluator evaluator) throws InterruptedException {
        this.seed = options.seed();
        this.random = new SplittableRandom(seed).split();
        this.evaluator = evaluator;
        this.options = options;
        this.task = options.problem().pose(new SplittableRandom(seed));
        this.population = spawn();
    }

    boolean isOver() {
        return generation >= options.generations()
                || options.target()
                        .filter(target -> population.champion().reaches(target, task))
                        .isPresent();
    }

    void step() throws InterruptedException {
        Variation variation = Variation.of(task, options.crossover(), options.crossoverRate(), options.mutations());
        int elitism = Math.min(options.elitism(), population.members().size());
        List<double[]> children =
                population.breed(options.population() - elitism, options.selection(), variation, random);
        population = population.next(evaluate(children), elitism);
        generation++;
    }

    /** Goes on under other options, and tells whether the population could be kept. */
    boolean adopt(Options newer) throws InterruptedException {
        Genome before = task.genome();
        options = newer;
        task = newer.problem().pose(new SplittableRandom(seed));
        if (!task.genome().equals(before)) {
            population = spawn();
            return false;
        }
        // The same genes may be worth something else to the edited problem.
        Individual champion = evaluate(List.of(population.champion().genes())).get(0);
        List<double[]> genes =
                population.members().stream().map(Individual::genes).toList();
        population = Population.of(evaluate(genes)).orChampion(champion);
        return true;
    }

    private Population spawn() throws InterruptedException {
        return Population.of(evaluate(Stream.generate(() -> task.spawn(random))
                .limit(options.population())
                .toList()));
    }

    private List<Individual> evaluate(List<double[]> genes) throws InterruptedException {
        return evaluator.evaluate(genes, task, options.threads());
    }

    Result result() {
        Individual best = population.champion();
        return new Result(best.fitness(), evaluator.count(), generation, seed, task.solution(best.genes()));
    }

    Options options() {
        return options;
    }

    Task task() {
        return task;
    }

    Population population() {
        return population;
    }

    int generation() {
        return generation;
    }
}
