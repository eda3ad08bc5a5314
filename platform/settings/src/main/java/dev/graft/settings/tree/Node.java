package dev.graft.settings.tree;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Settings as they were written: keys keep their spelling, order, dots and repeats, and scalars their text. */
public sealed interface Node {
    Origin origin();

    /** What is known about a scalar beyond its text. */
    enum Mark {
        /** It stood in quotes, so it is one item of a list whatever commas it holds. */
        QUOTED,
        /** A comment was cut from its line. */
        COMMENT_CUT,
        /** It must not be shown, whatever its key. */
        SECRET
    }

    /** One value. Its type is as {@link ValueTypes} names it, and empty if the file gives none. */
    record Scalar(String text, Origin origin, Set<Mark> marks, String type) implements Node {
        public Scalar(String text, Origin origin, Set<Mark> marks) {
            this(text, origin, marks, "");
        }

        public Scalar(String text, Origin origin) {
            this(text, origin, Set.of());
        }
    }

    /** The value of a bare key. */
    record Flag(Origin origin) implements Node {}

    /**
     * A null, which takes back what lower layers say.
     *
     * @param deep whether it also takes back the dotted keys below its own
     */
    record Nothing(Origin origin, boolean deep) implements Node {
        public Nothing(Origin origin) {
            this(origin, true);
        }
    }

    /** A list, with a type likewise. */
    record Sequence(List<Node> items, Origin origin, String type) implements Node {
        public Sequence(List<Node> items, Origin origin) {
            this(items, origin, "");
        }
    }

    /** A section or map. A repeated key or section stands in it once for each time that it was written. */
    record Mapping(List<Entry> entries, Origin origin) implements Node {}

    /**
     * One key and its value.
     *
     * @param line for an INI line with no space beside its separator, such as {@code host:8080}, the whole line less
     *     its comment: in a section that is bound to a list, that is the item
     */
    record Entry(
            String key, Node value, Origin origin, @Nullable String line) {
        public Entry(String key, Node value) {
            this(key, value, value.origin(), null);
        }
    }
}
