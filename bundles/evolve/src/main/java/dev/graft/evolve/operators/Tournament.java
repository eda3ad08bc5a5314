package dev.graft.evolve.operators;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Selection;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.osgi.service.component.annotations.Component;

@Component
@Name("tournament")
@Help("Takes the best of a few individuals drawn at random.")
public final class Tournament implements Strategy<Selection, Tournament.Parameters> {
    public record Parameters(
            @Default("3") @Range(min = 1, max = 1000) @Help("How many compete.")
            int size) {}

    @Override
    public Selection create(Parameters parameters) {
        return (scores, count, random) -> {
            int[] winners = new int[count];
            Arrays.setAll(winners, i -> winner(scores, parameters.size(), random));
            return winners;
        };
    }

    private static int winner(double[] scores, int size, RandomGenerator random) {
        int best = random.nextInt(scores.length);
        for (int i = 1; i < size; i++) {
            int rival = random.nextInt(scores.length);
            if (scores[rival] > scores[best]) {
                best = rival;
            }
        }
        return best;
    }
}
