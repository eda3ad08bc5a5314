package dev.graft.evolve.operators;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Selection;
import java.util.Arrays;
import org.osgi.service.component.annotations.Component;

@Component
@Name("roulette")
@Help("Gives each individual a chance in proportion to its lead over the worst.")
public final class Roulette implements Strategy<Selection, None> {
    @Override
    public Selection create(None none) {
        return (scores, count, random) -> {
            double worst = Arrays.stream(scores).min().orElseThrow();
            return Wheel.spin(Arrays.stream(scores).map(score -> score - worst).toArray(), count, random);
        };
    }
}
