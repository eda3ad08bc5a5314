package dev.graft.settings.format;

import dev.graft.settings.tree.Document;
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
    PROPERTIES,
    /** File Install's. */
    CFG,
    /** Felix's own, and Sling's. */
    CONFIG,
    /** The Configurator's. */
    CFG_JSON;

    /** The extensions, as a regular expression. */
    public static final String EXTENSIONS = "(?i:ini|yaml|yml|properties|cfg|config|cfg\\.json)";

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
            case "properties" -> Optional.of(PROPERTIES);
            case "cfg" -> Optional.of(CFG);
            case "config" -> Optional.of(CONFIG);
            case "json" -> of(fileName.substring(0, dot)).filter(CFG::equals).map(cfg -> CFG_JSON);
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
        return parse(decode(bytes, file, warnings), new Findings(file, warnings, false));
    }

    /** Reads a file as 1.0.0 did, for the revisions that it has stored. */
    public Document parseAsFormerly(byte[] bytes, Origin file) {
        List<Problem> warnings = new ArrayList<>();
        return (this == CFG ? PROPERTIES : this)
                .parse(decodeAsFormerly(bytes, file, warnings), new Findings(file, warnings, true));
    }

    public static String decodeAsFormerly(byte[] bytes, Origin file, List<Problem> warnings) {
        return Decoder.decodeAsFormerly(bytes, file, warnings);
    }

    private Document parse(String text, Findings findings) {
        return findings.conclude(
                switch (this) {
                    case INI -> List.of(new Document.Part(IniReader.read(text, findings)));
                    case YAML -> SpringDocuments.of(YamlReader.read(text, findings), findings);
                    case PROPERTIES -> SpringDocuments.of(PropertiesReader.read(text, findings), findings);
                    case CFG -> List.of(new Document.Part(PropertiesReader.readCfg(text, findings)));
                    case CONFIG -> List.of(new Document.Part(TypedReader.read(text, findings)));
                    case CFG_JSON -> List.of(new Document.Part(CfgJsonReader.read(text, findings)));
                });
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
