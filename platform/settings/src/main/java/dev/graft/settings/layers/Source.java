package dev.graft.settings.layers;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.format.Format;
import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One settings file, as a revision holds it.
 *
 * @param path its path below the config folder, or the one that it would have there
 * @param directory where it lay if it was applied from elsewhere; empty for a watched file
 * @param former whether 1.0.0 has stored it, and may have read it otherwise
 */
public record Source(Slot slot, String path, String sha, String directory, boolean former) {
    public Source(Slot slot, String path, String sha, String directory) {
        this(slot, path, sha, directory, false);
    }

    /** What the origin of a value from the fleet begins with. */
    public static final String FLEET = "fleet:";

    private static final Set<Format> OF_OSGI = EnumSet.of(Format.CFG, Format.CONFIG, Format.CFG_JSON);

    /** Returns the PIDs that the file feeds: File Install and Sling read {@code a-b.cfg} as the factory configuration a~b. */
    public List<String> pids() {
        String pid = slot.pid();
        boolean factory = slot.key().isEmpty()
                && Format.of(path).filter(OF_OSGI::contains).isPresent()
                && pid.indexOf('-') > 0
                && pid.equals(Keys.declared(pid));
        return factory ? List.of(pid, pid.replaceFirst("-", "~")) : List.of(pid);
    }

    /** Returns the file's name as users know it, and the folder that its relative paths start from. */
    public Origin origin(Path config) {
        Path file = config.resolve(path);
        if (!slot.feature().isEmpty()) {
            return new Origin("feature " + slot.feature() + ": " + path, 0, config);
        } else if (directory.isEmpty()) {
            return new Origin(
                    (slot.fleet() ? FLEET : config.getFileName() + "/") + path, 0, requireNonNull(file.getParent()));
        }
        return new Origin(Path.of(directory).resolve(file.getFileName()).toString(), 0, Path.of(directory));
    }

    /**
     * Reads the file's content.
     *
     * @throws SettingsException if it cannot be parsed
     */
    public Document parse(byte[] bytes, Path config) {
        if (!former) {
            return parse(bytes, origin(config), false);
        }
        Document old = parse(bytes, origin(config), true);
        try {
            Document now = parse(bytes, origin(config), false);
            return new Document(
                    now.parts(),
                    now.warnings(),
                    Optional.of(old).filter(other -> !other.root().equals(now.root())));
        } catch (SettingsException e) {
            return new Document(
                    old.parts(), e.problems().stream().map(Source::keptFrom).toList());
        }
    }

    /** Returns the warning about a fault that does not keep a file out, since 1.0.0 has stored it. */
    static Problem keptFrom(Problem fault) {
        return new Problem(
                fault.origin(),
                "the file is read as 1.0.0 did until it next changes, and must then be mended: " + fault.message());
    }

    private Document parse(byte[] bytes, Origin origin, boolean formerly) {
        if (!slot.key().isEmpty()) {
            List<Problem> warnings = new ArrayList<>();
            String text = withoutLineEnd(
                    formerly
                            ? Format.decodeAsFormerly(bytes, origin, warnings)
                            : Format.decode(bytes, origin, warnings));
            Node value = text.isEmpty() ? new Flag(origin) : new Scalar(text, origin);
            return new Document(new Mapping(List.of(new Entry(slot.key(), value)), origin), warnings);
        }
        Format format = Format.of(path).orElseThrow();
        Document document = formerly ? format.parseAsFormerly(bytes, origin) : format.parse(bytes, origin);
        return format == Format.PROPERTIES || format == Format.CFG || format == Format.CONFIG
                ? FileInstall.adapt(document, format, slot.pid(), formerly)
                : document;
    }

    static String withoutLineEnd(String text) {
        return text.endsWith("\n") ? text.substring(0, text.length() - 1) : text;
    }
}
