package dev.graft.evolve.operators;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Crossover;
import org.osgi.service.component.annotations.Component;

@Component
@Name("uniform")
@Help("Swaps each of the parents' genes by chance.")
public final class Uniform implements Strategy<Crossover, Uniform.Parameters> {
    public record Parameters(
            @Default("0.5") @Range(min = 0, max = 1) @Help("The chance for each gene.")
            double rate) {}

    public static Crossover evenly() {
        return new Uniform().create(new Parameters(0.5));
    }

    @Override
    public Crossover create(Parameters parameters) {
        return (first, second, genome, random) -> {
            for (int i = 0; i < first.length; i++) {
                if (random.nextDouble() < parameters.rate()) {
                    double gene = first[i];
                    first[i] = second[i];
                    second[i] = gene;
                }
            }
        };
    }
}
