package dev.graft.evolve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.CommandException;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Crossover;
import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.api.Task;
import dev.graft.testkit.Harness;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class OwnProblemTest {
    private final Harness harness = Shipped.harness(new Fixed());

    @Test
    void usesTheProblemsOwnCrossoverUnlessOneIsNamed() throws Exception {
        String run = "--problem fixed --generations 3";

        assertThat(Shipped.result(harness, run).best()).isEqualTo(1);
        assertThat(Shipped.result(harness, run + " --crossover uniform").best()).isLessThan(1);
    }

    @Test
    void failsWithAMessageOnAFitnessThatIsNoNumber() {
        assertThatThrownBy(() -> Shipped.result(harness, "--problem fixed --problem.fixed.broken --threads 2"))
                .isInstanceOf(CommandException.class)
                .hasMessageContaining("must be a finite number");
    }

    @Name("fixed")
    public static final class Fixed implements Strategy<Problem, Fixed.Parameters> {
        public record Parameters(boolean broken) {}

        @Override
        public Problem create(Parameters parameters) {
            return random -> new Line(Genome.reals(1, 0, 1), parameters.broken());
        }
    }

    private record Line(Genome genome, boolean broken) implements Task {
        @Override
        public double fitness(double[] genes) {
            return broken ? Double.NaN : genes[0];
        }

        @Override
        public List<Mutation> mutations() {
            return List.of();
        }

        @Override
        public Optional<Crossover> crossover() {
            return Optional.of((first, second, kind, random) -> first[0] = 1);
        }

        @Override
        public Double solution(double[] genes) {
            return genes[0];
        }
    }
}
