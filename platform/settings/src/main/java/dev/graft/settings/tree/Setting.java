package dev.graft.settings.tree;

import java.util.ArrayList;
import java.util.List;

/**
 * The value that a dotted key ends up with.
 *
 * @param list whether it is a list of the texts; otherwise there is exactly one
 * @param overridden what the lower layers say, nearest first
 * @param type as {@link ValueTypes} names it; empty for a string, or an array of those
 */
public record Setting(
        String key,
        List<String> texts,
        boolean list,
        Origin origin,
        boolean secret,
        List<Setting> overridden,
        String type) {
    public Setting(
            String key, List<String> texts, boolean list, Origin origin, boolean secret, List<Setting> overridden) {
        this(key, texts, list, origin, secret, overridden, "");
    }

    /** Tells whether a bundle would get the same from both. */
    public boolean isLike(Setting other) {
        return value().equals(other.value()) && plainType().equals(other.plainType());
    }

    private String plainType() {
        return type.equals("String") || type.equals("String[]") ? "" : type;
    }

    /** Returns a string, or a list of them. */
    public Object value() {
        return list ? texts : texts.get(0);
    }

    /** Returns this setting as it is when it takes the place of a lower layer's. Untyped text keeps that one's type if it can. */
    public Setting over(Setting lower) {
        List<Setting> below = new ArrayList<>();
        below.add(new Setting(lower.key, lower.texts, lower.list, lower.origin, lower.secret, List.of(), lower.type));
        below.addAll(lower.overridden);
        boolean inherits = type.isEmpty()
                && list == lower.list
                && ValueTypes.misfit(key, texts, lower.type).isEmpty();
        return new Setting(lower.key, texts, list, origin, secret, List.copyOf(below), inherits ? lower.type : type);
    }
}
