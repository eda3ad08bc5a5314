package dev.graft.evolve.operators;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Mutation;
import org.osgi.service.component.annotations.Component;

@Component
@Name("repeat")
@Help("Applies another mutation several times.")
public final class Repeat implements Strategy<Mutation, Repeat.Parameters> {
    public record Parameters(
            @Help("The mutation to repeat.") Mutation mutation,

            @Default("2") @Range(min = 1, max = 1000) @Help("How often.")
            int times) {}

    @Override
    public Mutation create(Parameters parameters) {
        return (genes, genome, random) -> {
            for (int i = 0; i < parameters.times(); i++) {
                parameters.mutation().mutate(genes, genome, random);
            }
        };
    }
}
