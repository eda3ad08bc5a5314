package dev.graft.settings.format;

import java.util.Locale;
import java.util.Optional;

/** The kinds of settings file. */
public enum Format {
    INI,
    YAML,
    PROPERTIES;

    /** The most that a settings file may hold. */
    public static final int MAX_BYTES = 16 << 20;

    /** Returns the format that a file name's extension stands for. */
    public static Optional<Format> of(String fileName) {
        int dot = fileName.lastIndexOf('.');
        return switch (dot < 0 ? "" : fileName.substring(dot + 1).toLowerCase(Locale.ROOT)) {
            case "ini" -> Optional.of(INI);
            case "yaml", "yml" -> Optional.of(YAML);
            case "cfg", "properties" -> Optional.of(PROPERTIES);
            default -> Optional.empty();
        };
    }
}
