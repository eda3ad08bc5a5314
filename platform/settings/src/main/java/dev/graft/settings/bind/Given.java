package dev.graft.settings.bind;

import dev.graft.settings.shape.Scalars;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Origin;
import java.util.List;

/**
 * What one layer says at one key.
 *
 * @param layer its index; {@link #DEFAULT} for the record's own default
 * @param key the whole dotted key, as it was spelled
 * @param dotted whether the node only stands for the rest of a dotted key, and was not written as a section
 */
record Given(int layer, String key, Node node, Origin origin, boolean dotted) {
    static final int DEFAULT = -1;

    Given with(Node other) {
        return new Given(layer, key, other, other.origin(), false);
    }

    boolean isSection() {
        return node instanceof Mapping;
    }

    boolean has(Node.Mark mark) {
        return node instanceof Scalar scalar && scalar.marks().contains(mark);
    }

    /** Returns the items that a scalar lists, or else this alone. */
    List<Given> split() {
        if (!(node instanceof Scalar scalar) || has(Node.Mark.QUOTED)) {
            return List.of(this);
        }
        return Scalars.split(scalar.text()).stream()
                .map(item -> with(new Scalar(item, origin, scalar.marks())))
                .toList();
    }

    boolean isEmpty() {
        return node instanceof Scalar scalar && scalar.text().isEmpty();
    }

    /** Returns the node in one word, for explaining it: a section stands for the strategy that it names. */
    String text() {
        if (node instanceof Mapping section) {
            return section.entries().stream()
                    .filter(entry -> Keys.normal(entry.key()).equals(Shape.Choice.USE))
                    .map(entry -> with(entry.value()).text())
                    .findFirst()
                    .orElse(
                            section.entries().isEmpty()
                                    ? ""
                                    : section.entries().get(0).key());
        }
        return node instanceof Scalar scalar ? scalar.text() : node instanceof Flag ? "true" : "";
    }
}
