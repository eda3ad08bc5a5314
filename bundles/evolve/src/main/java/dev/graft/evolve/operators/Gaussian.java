package dev.graft.evolve.operators;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Mutation;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("gaussian")
@Help("Adds normally distributed noise to real genes.")
public final class Gaussian implements Strategy<Mutation, Gaussian.Parameters> {
    public record Parameters(
            @Range(min = 0, max = 1) @Help("The chance for each gene. By default, one over their number.")
            Optional<Double> rate,

            @Default("0.1") @Range(min = 0, max = 10) @Help("The standard deviation, as a share of a gene's range.")
            double sigma) {}

    @Override
    public Mutation create(Parameters parameters) {
        return (genes, genome, random) -> {
            genome.requireContinuous("the mutation \"gaussian\"");
            double rate = parameters.rate().orElse(1.0 / genes.length);
            double deviation = parameters.sigma() * (genome.max() - genome.min());
            for (int i = 0; i < genes.length; i++) {
                if (random.nextDouble() < rate) {
                    genes[i] = genome.clamp(genes[i] + deviation * random.nextGaussian());
                }
            }
        };
    }
}
