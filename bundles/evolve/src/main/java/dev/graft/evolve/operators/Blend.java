package dev.graft.evolve.operators;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Crossover;
import org.osgi.service.component.annotations.Component;

@Component
@Name("blend")
@Help("Draws each real gene from around the parents' values (BLX-alpha).")
public final class Blend implements Strategy<Crossover, Blend.Parameters> {
    public record Parameters(
            @Default("0.5") @Range(min = 0, max = 10) @Help("How far beyond the parents, as a share of their distance.")
            double alpha) {}

    @Override
    public Crossover create(Parameters parameters) {
        double alpha = parameters.alpha();
        return (first, second, genome, random) -> {
            genome.requireContinuous("the crossover \"blend\"");
            for (int i = 0; i < first.length; i++) {
                double from = first[i];
                double distance = second[i] - from;
                if (!Double.isNaN(distance)) {
                    first[i] = genome.clamp(from + distance * random.nextDouble(-alpha, 1 + alpha));
                    second[i] = genome.clamp(from + distance * random.nextDouble(-alpha, 1 + alpha));
                }
            }
        };
    }
}
