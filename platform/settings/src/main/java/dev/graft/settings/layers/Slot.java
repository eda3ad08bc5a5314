package dev.graft.settings.layers;

import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.format.Format;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A place in the layers that one file can fill.
 *
 * @param profile empty for the files that always count
 * @param key the key of a file in {@code PID.keys/}; empty for a whole settings file
 * @param fleet whether it is in the fleet's layers, which lie above all of the server's own files
 * @param feature the one whose defaults it holds, which lie below all files; empty for any other
 */
public record Slot(String profile, String pid, String key, boolean fleet, String feature) {
    private static final String NAME = "[\\p{L}\\p{N}_][\\p{L}\\p{N}_.$+-]*";
    private static final Pattern PID = Pattern.compile(NAME + "(\\|" + NAME + "){0,2}(~" + NAME + ")?");
    private static final Pattern PATH = Pattern.compile("(?:profiles/(?<profile>" + NAME + ")/)?(?<pid>" + PID
            + ")\\.(?:keys/(?<key>[^/.][^/]*)|" + Format.EXTENSIONS + ")");
    private static final Pattern EDITORS = Pattern.compile(
            "[.#].*|.*~|\\d+|.*___jb_\\w+___|sed(?![a-z]{6})[A-Za-z0-9]{6}|.*\\.(?i:sw[a-p]|tmp|bak|orig|part|partial|crdownload)");

    /** Tells whether a file's name is that of a hidden, swap or backup file, which editors and tools leave about. */
    public static boolean isEditors(String fileName) {
        return EDITORS.matcher(fileName).matches();
    }

    /** Returns the slot of a file, by its path below the config folder with {@code /} between the parts. */
    public static Optional<Slot> of(String path) {
        Matcher parts = PATH.matcher(path);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String profile = requireNonNullElse(parts.group("profile"), "");
        return Optional.of(
                new Slot(profile, parts.group("pid"), requireNonNullElse(parts.group("key"), ""), false, ""));
    }

    /** Returns the same place in the fleet's layers. */
    public Slot inFleet() {
        return new Slot(profile, pid, key, true, "");
    }

    /** Returns the same place among the defaults of a feature. */
    public Slot ofFeature(String name) {
        return new Slot(profile, pid, key, false, name);
    }

    /** Tells whether a text can name a PID or a profile. */
    public static boolean isName(String name) {
        return PID.matcher(name).matches();
    }
}
