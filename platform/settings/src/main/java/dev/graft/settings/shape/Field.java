package dev.graft.settings.shape;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One component of a record, with what its annotations say. */
public record Field(
        String key,
        List<String> aliases,
        Shape shape,
        @Nullable String fallback,
        String help,
        Class<?> declaredBy,
        Bounds bounds,
        boolean positional,
        boolean secret) {

    /** Tells whether a value must be given for this very key. */
    public boolean required() {
        return fallback == null
                && (shape instanceof Shape.Choice
                        || (shape instanceof Shape.Value value && value.type() != boolean.class));
    }
}
