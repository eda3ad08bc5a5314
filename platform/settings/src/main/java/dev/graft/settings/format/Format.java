package dev.graft.settings.format;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The kinds of settings file. */
public enum Format {
    INI,
    YAML,
    PROPERTIES;

    /** The most that a settings file may hold. */
    public static final int MAX_BYTES = 16 << 20;

    /** The most keys and items that a file may hold, since each takes far more heap than it takes text. */
    public static final int MAX_ITEMS = 1_000_000;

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

    /**
     * Reads a file as it was written: no key is split or respelled, and no value expanded.
     *
     * @throws SettingsException with the problems found, none of which quotes a value
     */
    public Document parse(byte[] bytes, Origin file) {
        List<Problem> warnings = new ArrayList<>();
        String text = decode(bytes, file, warnings);
        Findings findings = new Findings(file, warnings);
        Mapping root =
                switch (this) {
                    case INI -> IniReader.read(text, findings);
                    case YAML -> YamlReader.read(text, findings);
                    case PROPERTIES -> PropertiesReader.read(text, findings);
                };
        return findings.conclude(root);
    }

    /**
     * Returns a file's text, with no byte-order mark and with every line break as a line feed.
     *
     * @param warnings is added to if the encoding had to be guessed
     * @throws SettingsException if the file is too large, damaged or not text
     */
    public static String decode(byte[] bytes, Origin file, List<Problem> warnings) {
        if (bytes.length > MAX_BYTES) {
            throw new SettingsException(
                    file,
                    "the file is larger than " + (MAX_BYTES >> 20)
                            + " MB; move bulk data to a file of its own and give its path");
        }
        return Decoder.decode(bytes, file, warnings);
    }
}
