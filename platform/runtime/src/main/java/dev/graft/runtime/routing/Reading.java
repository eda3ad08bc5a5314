package dev.graft.runtime.routing;

import dev.graft.runtime.staging.Offer;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Problem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** One command or consumer, with its record as the settings alone bind it. Readings are equal only to themselves. */
public final class Reading {
    private final Offer offer;
    private final Binding binding;
    private final Bound bound;
    final Set<Class<?>> choices = new HashSet<>();
    final List<Problem> problems = new ArrayList<>();

    Reading(Offer offer, Binding binding) {
        this.offer = offer;
        this.binding = binding;
        this.bound = binding.bind(offer.parameters());
    }

    public Offer offer() {
        return offer;
    }

    public Bound bound() {
        return bound;
    }

    /** Binds the record with more layers above the settings, reusing the strategies that they leave alone. */
    public Bound with(List<Mapping> more) {
        List<Mapping> layers =
                Stream.concat(binding.layers().stream(), more.stream()).toList();
        return new Binding(
                        layers,
                        binding.layers().size(),
                        binding.catalog(),
                        binding.directory(),
                        binding.foreign(),
                        bound.made(),
                        binding.beforeUse())
                .bind(offer.parameters());
    }
}
