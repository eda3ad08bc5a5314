package dev.graft.settings.layers;

import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Nothing;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.ValueTypes;
import java.nio.file.Path;
import java.util.List;

/**
 * One key that was set while the server ran, above all files.
 *
 * @param type {@link #TEXT}, {@link #REMOVED}, or the Java type that a bundle wrote, such as {@code Integer},
 *     {@code int[]} or {@code String...} for a collection
 * @param directory what a relative path in it is relative to
 */
public record Assignment(String key, List<String> texts, String type, String directory) {
    /** The type of what an operator sets, which alone expands {@code ${...}}. */
    public static final String TEXT = "text";

    /** The origin of what a bundle wrote. */
    public static final String WRITTEN = "Config Admin";

    /** The type of a key that a bundle took out of a configuration. */
    public static final String REMOVED = "removed";

    /** The key under which a bundle's word on a configuration as a whole is kept: that it is there, or is deleted. */
    public static final String WHOLE = "";

    /** Tells whether a bundle wrote it, and not an operator. */
    public boolean isWritten() {
        return !type.equals(TEXT);
    }

    public boolean isRemoval() {
        return type.equals(REMOVED);
    }

    public boolean isList() {
        return ValueTypes.isList(type);
    }

    public boolean sets(String otherKey) {
        return Keys.normal(key).equals(Keys.normal(otherKey));
    }

    Entry entry() {
        Origin origin = new Origin(isWritten() ? WRITTEN : "config set", 0, Path.of(directory));
        List<Node> values = texts.stream()
                .<Node>map(text -> new Scalar(isWritten() ? Expansion.escape(text) : text, origin))
                .toList();
        return new Entry(
                key,
                isList()
                        ? new Sequence(values, origin)
                        : values.isEmpty() ? new Nothing(origin, false) : values.get(0));
    }
}
