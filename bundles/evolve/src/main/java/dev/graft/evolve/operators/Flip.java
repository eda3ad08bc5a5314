package dev.graft.evolve.operators;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Genome;
import dev.graft.evolve.api.Mutation;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("flip")
@Help("Flips bits.")
public final class Flip implements Strategy<Mutation, Flip.Parameters> {
    public record Parameters(
            @Range(min = 0, max = 1) @Help("The chance for each bit. By default, one over their number.")
            Optional<Double> rate) {}

    public static Mutation aboutOneBit() {
        return new Flip().create(new Parameters(Optional.empty()));
    }

    @Override
    public Mutation create(Parameters parameters) {
        return (genes, genome, random) -> {
            genome.requireKind(Genome.BITS, "the mutation \"flip\"");
            double rate = parameters.rate().orElse(1.0 / genes.length);
            for (int i = 0; i < genes.length; i++) {
                if (random.nextDouble() < rate) {
                    genes[i] = 1 - genes[i];
                }
            }
        };
    }
}
