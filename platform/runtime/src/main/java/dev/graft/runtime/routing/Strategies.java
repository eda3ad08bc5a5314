package dev.graft.runtime.routing;

import dev.graft.runtime.staging.Offer;
import dev.graft.settings.shape.Catalog;
import java.util.List;
import java.util.Map;

/** The strategies that the running plugins offer, by interface. */
public record Strategies(Map<Class<?>, List<Offer>> byType) implements Catalog {
    @Override
    public List<Offer> providers(Class<?> type) {
        return byType.getOrDefault(type, List.of());
    }
}
