package dev.graft.settings.tree;

import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Nothing;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Converts between a tree and the maps, lists and scalars of JSON. */
public final class Trees {
    private Trees() {}

    public static Mapping mapping(Map<?, ?> object, Origin origin) {
        List<Entry> entries = new ArrayList<>();
        object.forEach((key, value) -> entries.add(new Entry(key.toString(), node(value, origin))));
        return new Mapping(entries, origin);
    }

    private static Node node(@Nullable Object value, Origin origin) {
        if (value instanceof Map<?, ?> object) {
            return mapping(object, origin);
        }
        if (value instanceof List<?> items) {
            return new Sequence(items.stream().map(item -> node(item, origin)).toList(), origin);
        }
        return value == null ? new Nothing(origin) : new Scalar(value.toString(), origin);
    }

    /** Returns the tree with repeated keys as lists, and with the values of keys named like secrets masked. */
    public static @Nullable Object plain(Node root) {
        return plain(root, Masking::namedSecret);
    }

    /** Returns the tree with the values of those dotted keys masked that the test calls secret. */
    public static @Nullable Object plain(Node root, Predicate<String> secret) {
        return plain(root, "", secret);
    }

    private static @Nullable Object plain(Node node, String path, Predicate<String> secret) {
        if (node instanceof Mapping mapping) {
            Map<String, List<@Nullable Object>> repeats = new LinkedHashMap<>();
            for (Entry entry : mapping.entries()) {
                repeats.computeIfAbsent(entry.key(), key -> new ArrayList<>())
                        .add(plain(entry.value(), Keys.join(path, entry.key()), secret));
            }
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            repeats.forEach((key, values) -> object.put(key, values.size() == 1 ? values.get(0) : values));
            return object;
        }
        if (node instanceof Sequence sequence) {
            return sequence.items().stream()
                    .map(item -> plain(item, path, secret))
                    .toList();
        }
        if (node instanceof Scalar scalar) {
            return !scalar.text().isEmpty() && secret.test(path) ? Masking.MASK : Passwords.mask(scalar.text());
        }
        return node instanceof Flag ? true : null;
    }
}
