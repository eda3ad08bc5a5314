package dev.graft.settings.bind;

import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Node.Mapping;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;

/**
 * What to bind a record from.
 *
 * @param layers lowest first
 * @param settled how many of the layers have been checked before: what they override or keep waiting is passed over
 * @param directory what a relative path in a default is relative to
 * @param foreign tells whether another reader of the same PID may know a top-level key that this record does not
 * @param earlier strategies that were made before, by their fingerprint
 * @param maker makes the strategies that are not among those
 */
public record Binding(
        List<Mapping> layers,
        int settled,
        Catalog catalog,
        Path directory,
        BiPredicate<Integer, String> foreign,
        Map<List<Object>, Object> earlier,
        Maker maker) {

    /** Checks all of the layers for a record that has them to itself. */
    public static Binding of(List<Mapping> layers, Catalog catalog, Path directory) {
        return new Binding(layers, 0, catalog, directory, (layer, key) -> false, Map.of(), Maker.PLAIN);
    }

    /** Runs the record's constructor and each chosen strategy's {@code create}, with the context loader of each. */
    public Bound bind(Shape.Group group) {
        return bind(group, Map.of());
    }

    /** Binds only the components that the new layers speak of, given the parts that the settled layers make. */
    public Bound bind(Shape.Group group, Map<String, Bound.Part> parts) {
        return new Binder(this, parts).root(group);
    }
}
