package dev.graft.evolve.problems;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.api.Task;
import dev.graft.evolve.operators.Gaussian;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("rastrigin")
@Help("Minimises Rastrigin's function, which has many local minima and is 0 at the origin.")
public final class Rastrigin implements Strategy<Problem, Rastrigin.Parameters> {
    public record Parameters(
            @Default("10") @Range(min = 1, max = 1_000_000) @Help("The number of variables.")
            int dimensions) {}

    @Override
    public Problem create(Parameters parameters) {
        return random -> new Landscape(Genome.reals(parameters.dimensions(), -5.12, 5.12));
    }

    private record Landscape(Genome genome) implements Task {
        @Override
        public double fitness(double[] genes) {
            double sum = 0;
            for (double x : genes) {
                // Math.cos may differ between machines, and a saved run must repeat on any.
                sum += x * x + 10 * (1 - StrictMath.cos(2 * Math.PI * x));
            }
            return sum;
        }

        @Override
        public boolean minimises() {
            return true;
        }

        @Override
        public List<Mutation> mutations() {
            return List.of(new Gaussian().create(new Gaussian.Parameters(Optional.empty(), 0.1)));
        }

        @Override
        public List<Double> solution(double[] genes) {
            return Arrays.stream(genes).boxed().toList();
        }
    }
}
