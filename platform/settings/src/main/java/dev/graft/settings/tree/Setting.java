package dev.graft.settings.tree;

import java.util.ArrayList;
import java.util.List;

/**
 * The value that a dotted key ends up with.
 *
 * @param list whether it is a list of the texts; otherwise there is exactly one
 * @param overridden what the lower layers say, nearest first
 */
public record Setting(
        String key, List<String> texts, boolean list, Origin origin, boolean secret, List<Setting> overridden) {

    /** Returns a string, or a list of them. */
    public Object value() {
        return list ? texts : texts.get(0);
    }

    /** Returns this setting as it is when it takes the place of a lower layer's. */
    public Setting over(Setting lower) {
        List<Setting> below = new ArrayList<>();
        below.add(new Setting(lower.key, lower.texts, lower.list, lower.origin, lower.secret, List.of()));
        below.addAll(lower.overridden);
        return new Setting(lower.key, texts, list, origin, secret, List.copyOf(below));
    }
}
