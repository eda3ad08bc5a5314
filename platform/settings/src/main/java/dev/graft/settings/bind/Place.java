package dev.graft.settings.bind;

import dev.graft.settings.shape.Bounds;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Nothing;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;

/**
 * One key of the record being bound, with what each layer says there.
 *
 * @param key the whole dotted key, in the record's own spelling
 * @param givens lowest layer first
 * @param owner the record that has this key
 */
record Place(String key, List<Given> givens, Bounds bounds, boolean secret, Class<?> owner) {
    Place with(List<Given> others) {
        return new Place(key, others, bounds, secret, owner);
    }

    Place below(String name, List<Given> others) {
        return new Place(Keys.join(key, name), others, bounds, secret, owner);
    }

    /** Returns what each layer says, lowest first, less all that a null takes back. */
    List<List<Given>> layers() {
        List<List<Given>> layers = new ArrayList<>();
        List<Given> layer = List.of();
        for (Given given : standing()) {
            if (layer.isEmpty() || layer.get(0).layer() != given.layer()) {
                layer = new ArrayList<>();
                layers.add(layer);
            }
            layer.add(given);
        }
        return layers;
    }

    private List<Given> standing() {
        int floor = Given.DEFAULT;
        for (Given given : givens) {
            floor = given.node() instanceof Nothing ? given.layer() : floor;
        }
        List<Given> standing = new ArrayList<>(givens.size());
        for (Given given : givens) {
            if (!(given.node() instanceof Nothing) && (given.layer() >= floor || given.layer() == Given.DEFAULT)) {
                standing.add(given);
            }
        }
        return standing;
    }

    /** Returns what the highest layer says. */
    List<Given> top() {
        List<List<Given>> layers = layers();
        return layers.isEmpty() ? List.of() : layers.get(layers.size() - 1);
    }

    /**
     * Returns the keys in the sections here.
     *
     * @param cut where the first part of a dotted key ends; -1 keeps it whole
     * @param name the name to gather a first part under
     */
    Map<String, List<Given>> children(ToIntFunction<Entry> cut, UnaryOperator<String> name) {
        Map<String, List<Given>> children = new LinkedHashMap<>();
        for (Given given : standing()) {
            if (given.node() instanceof Mapping section) {
                for (Entry entry : section.entries()) {
                    int dot = cut.applyAsInt(entry);
                    String first = dot < 0 ? entry.key() : entry.key().substring(0, dot);
                    Node node = dot < 0 ? entry.value() : rest(entry, dot);
                    children.computeIfAbsent(name.apply(first), absent -> new ArrayList<>())
                            .add(new Given(
                                    given.layer(), Keys.join(given.key(), first), node, entry.origin(), dot >= 0));
                }
            }
        }
        return children;
    }

    Map<String, List<Given>> children(UnaryOperator<String> name) {
        return children(entry -> entry.key().indexOf('.'), name);
    }

    private static Node rest(Entry entry, int dot) {
        Entry rest = new Entry(entry.key().substring(dot + 1), entry.value(), entry.origin(), null);
        return new Mapping(List.of(rest), entry.origin());
    }
}
