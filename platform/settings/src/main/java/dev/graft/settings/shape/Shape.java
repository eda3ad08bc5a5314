package dev.graft.settings.shape;

import dev.graft.settings.tree.Keys;
import java.lang.reflect.Constructor;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a component's type asks of the settings. */
public sealed interface Shape {
    /** One scalar. */
    record Value(Class<?> type) implements Shape {
        public boolean isBoolean() {
            return type == boolean.class || type == Boolean.class;
        }
    }

    /** An {@code Optional}. */
    record Maybe(Shape content) implements Shape {}

    /** A {@code List}, or a {@code Set} if it is unique. */
    record Many(Shape item, boolean unique) implements Shape {}

    /** A {@code Map} with keys of the user's choice. */
    record Table(Shape value) implements Shape {
        /**
         * Returns the dot at which a key of this map ends, or -1 for none. A key may hold dots, as a host name does, so
         * it ends only where a key of its value begins.
         */
        public int endOfKey(String key, Catalog catalog) {
            int dot = key.indexOf('.');
            while (dot >= 0) {
                int next = key.indexOf('.', dot + 1);
                if (valueHas(key.substring(dot + 1, next < 0 ? key.length() : next), catalog)) {
                    break;
                }
                dot = next;
            }
            return dot;
        }

        private boolean valueHas(String name, Catalog catalog) {
            Choice choice = value.choice();
            if (choice != null) {
                return Keys.normal(name).equals(Choice.USE) || catalog.provider(choice.type(), name) != null;
            }
            return value.present() instanceof Group group
                    ? group.field(name) != null
                    : value.present() instanceof Table;
        }
    }

    /** An interface, for which a strategy is chosen by name. */
    record Choice(Class<?> type) implements Shape {
        /** The key below a choice that holds the name. */
        public static final String USE = "use";
    }

    /**
     * A record.
     *
     * @param names the fields by the normal form of each key and alias
     */
    record Group(Constructor<? extends Record> constructor, List<Field> fields, Map<String, Field> names)
            implements Shape {
        public Class<? extends Record> type() {
            return constructor.getDeclaringClass();
        }

        public @Nullable Field field(String name) {
            return names.get(Keys.normal(name));
        }

        public List<String> keys() {
            return fields.stream().map(Field::key).toList();
        }
    }

    /** Returns this shape without an {@code Optional} around it. */
    default Shape present() {
        return this instanceof Maybe maybe ? maybe.content().present() : this;
    }

    /** Returns the choice that this shape is, alone, optional or as a list, or else null. */
    default @Nullable Choice choice() {
        Shape single = present() instanceof Many many ? many.item() : present();
        return single instanceof Choice choice ? choice : null;
    }
}
