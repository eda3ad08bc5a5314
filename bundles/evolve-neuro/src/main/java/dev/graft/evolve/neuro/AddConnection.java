package dev.graft.evolve.neuro;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Mutation;
import org.osgi.service.component.annotations.Component;

@Component
@Name("add-connection")
@Help("Connects two neurons of a network, with a small random weight.")
public final class AddConnection implements Strategy<Mutation, Rewiring> {
    @Override
    public Mutation create(Rewiring rewiring) {
        return (genes, genome, random) -> {
            genome.requireKind(Layout.KIND, "the mutation \"add-connection\"");
            rewiring.pick(genes, Double::isNaN, random).ifPresent(i -> genes[i] = random.nextDouble(-1, 1));
        };
    }
}
