package dev.graft.evolve.neuro;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Mutation;
import org.osgi.service.component.annotations.Component;

@Component
@Name("remove-connection")
@Help("Removes one connection of a network.")
public final class RemoveConnection implements Strategy<Mutation, Rewiring> {
    @Override
    public Mutation create(Rewiring rewiring) {
        return (genes, genome, random) -> {
            genome.requireKind(Layout.KIND, "the mutation \"remove-connection\"");
            rewiring.pick(genes, Double::isFinite, random).ifPresent(i -> genes[i] = Double.NaN);
        };
    }
}
