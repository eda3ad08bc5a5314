package dev.graft.admin.release;

import dev.graft.settings.tree.Setting;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@code ${...}} in a value.
 *
 * @param fallback what follows {@code :-}; null if nothing does
 */
record Reference(String kind, String target, @Nullable String fallback) {
    private static final Pattern FORM =
            Pattern.compile("(?<!\\$)\\$\\{(env|sys|file|ref|\\x00[^/]++)[:/]([^}]*?)(?::-([^}]*))?}");

    static Stream<Reference> in(Setting setting) {
        return setting.texts().stream()
                .flatMap(text -> FORM.matcher(text).results())
                .map(found -> new Reference(found.group(1), found.group(2), found.group(3)));
    }

    /** Returns what stands in a text itself, with the fallbacks in the places of their references. */
    static String literal(String text) {
        return FORM.matcher(text).replaceAll("$3");
    }

    boolean isFile() {
        return kind.equals("file");
    }
}
