package dev.graft.evolve.operators;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Selection;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.osgi.service.component.annotations.Component;

@Component
@Name("rank")
@Help("Gives each individual a chance that grows linearly with its rank.")
public final class Rank implements Strategy<Selection, Rank.Parameters> {
    public record Parameters(
            @Default("2") @Range(min = 1, max = 2) @Help("The best one's chance, as a multiple of the mean chance.")
            double pressure) {}

    @Override
    public Selection create(Parameters parameters) {
        double pressure = parameters.pressure();
        return (scores, count, random) -> {
            int[] worstFirst = IntStream.range(0, scores.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> scores[i]))
                    .mapToInt(Integer::intValue)
                    .toArray();
            double[] weights = new double[scores.length];
            for (int rank = 0; rank < scores.length; rank++) {
                weights[worstFirst[rank]] = 2 - pressure + 2 * (pressure - 1) * rank / Math.max(1, scores.length - 1);
            }
            return Wheel.spin(weights, count, random);
        };
    }
}
