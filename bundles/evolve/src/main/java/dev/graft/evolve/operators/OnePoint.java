package dev.graft.evolve.operators;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Crossover;
import org.osgi.service.component.annotations.Component;

@Component
@Name("one-point")
@Help("Swaps the parents' genes after a random cut.")
public final class OnePoint implements Strategy<Crossover, None> {
    @Override
    public Crossover create(None none) {
        return (first, second, genome, random) -> {
            int cut = first.length > 1 ? random.nextInt(1, first.length) : 1;
            for (int i = cut; i < first.length; i++) {
                double gene = first[i];
                first[i] = second[i];
                second[i] = gene;
            }
        };
    }
}
