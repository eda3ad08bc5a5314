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
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * One settings file, as a revision holds it.
 *
 * @param path its path below the config folder, or the one that it would have there
 * @param directory where it lay if it was applied from elsewhere; empty for a watched file
 */
public record Source(Slot slot, String path, String sha, String directory) {
    /** What the origin of a value from the fleet begins with. */
    public static final String FLEET = "fleet:";

    /** Returns the PIDs that the file feeds: File Install reads {@code a-b.cfg} as the factory configuration a~b. */
    public List<String> pids() {
        String pid = slot.pid();
        boolean factory =
                slot.key().isEmpty() && path.endsWith(".cfg") && pid.indexOf('-') > 0 && pid.equals(Keys.declared(pid));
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
        Origin origin = origin(config);
        if (!slot.key().isEmpty()) {
            List<Problem> warnings = new ArrayList<>();
            String text = withoutLineEnd(Format.decode(bytes, origin, warnings));
            Node value = text.isEmpty() ? new Flag(origin) : new Scalar(text, origin);
            return new Document(new Mapping(List.of(new Entry(slot.key(), value)), origin), warnings);
        }
        Format format = Format.of(path).orElseThrow();
        Document document = format.parse(bytes, origin);
        return format == Format.PROPERTIES ? FileInstall.adapt(document, slot.pid()) : document;
    }

    static String withoutLineEnd(String text) {
        return text.endsWith("\n") ? text.substring(0, text.length() - 1) : text;
    }
}
