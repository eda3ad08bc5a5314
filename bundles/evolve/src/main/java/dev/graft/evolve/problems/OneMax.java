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
import dev.graft.evolve.operators.Flip;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Component;

@Component
@Name("one-max")
@Help("Maximises the number of ones in a string of bits.")
public final class OneMax implements Strategy<Problem, OneMax.Parameters> {
    public record Parameters(
            @Default("100") @Range(min = 1, max = 1_000_000) @Help("The number of bits.")
            int length) {}

    @Override
    public Problem create(Parameters parameters) {
        return random -> new Ones(Genome.bits(parameters.length()));
    }

    private record Ones(Genome genome) implements Task {
        @Override
        public double fitness(double[] genes) {
            double ones = 0;
            for (double gene : genes) {
                ones += gene;
            }
            return ones;
        }

        @Override
        public List<Mutation> mutations() {
            return List.of(Flip.aboutOneBit());
        }

        @Override
        public String solution(double[] genes) {
            return Arrays.stream(genes).mapToObj(gene -> gene == 0 ? "0" : "1").collect(Collectors.joining());
        }
    }
}
