package dev.graft.settings.shape;

import dev.graft.settings.tree.Keys;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The strategies on offer. */
@FunctionalInterface
public interface Catalog {
    /** Returns the strategies for an interface, in the order of their names. */
    List<? extends Provider> providers(Class<?> type);

    default @Nullable Provider provider(Class<?> type, String name) {
        String normal = Keys.normal(name);
        for (Provider provider : providers(type)) {
            if (Keys.normal(provider.name()).equals(normal)) {
                return provider;
            }
        }
        return null;
    }

    default List<String> names(Class<?> type) {
        return providers(type).stream().map(Provider::name).toList();
    }
}
