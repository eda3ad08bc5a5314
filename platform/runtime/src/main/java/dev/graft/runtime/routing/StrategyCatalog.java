package dev.graft.runtime.routing;

import dev.graft.runtime.plugin.OfferedService;
import dev.graft.settings.shape.Catalog;
import java.util.List;
import java.util.Map;

/** The strategies that the running plugins offer, by interface. */
public record StrategyCatalog(Map<Class<?>, List<OfferedService>> byType) implements Catalog {
    @Override
    public List<OfferedService> providers(Class<?> type) {
        return byType.getOrDefault(type, List.of());
    }
}
