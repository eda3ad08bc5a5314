package dev.graft.settings.layers;

import dev.graft.settings.format.Format;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one PID.
 *
 * @param layers lowest first, expanded; empty if nothing sets the PID
 * @param supplied the keys as operators have set them, whatever bundles wrote; absent if no operator sets the PID
 * @param refers the PIDs that its values refer to
 * @param files the files that its values refer to, each with its content if it could be read
 */
public record Effective(
        List<Mapping> layers,
        Map<String, Setting> flat,
        Optional<Map<String, Setting>> supplied,
        List<Problem> problems,
        List<Problem> warnings,
        Set<String> refers,
        Map<Path, Optional<String>> files) {

    static final Effective NONE =
            new Effective(List.of(), Map.of(), Optional.empty(), List.of(), List.of(), Set.of(), Map.of());

    /** Returns what {@code ${file:}} brings in from a file now. */
    public static Optional<String> content(Path file) {
        try {
            if (!Files.isRegularFile(file) || Files.size(file) > Format.MAX_BYTES) {
                return Optional.empty();
            }
            Origin origin = new Origin(file.toString(), 0, file);
            return Optional.of(
                    Source.withoutLineEnd(Format.decode(Files.readAllBytes(file), origin, new ArrayList<>())));
        } catch (IOException | SettingsException e) {
            return Optional.empty();
        }
    }

    Effective warnedOf(Stream<Problem> more) {
        return new Effective(
                layers,
                flat,
                supplied,
                problems,
                Stream.concat(more, warnings.stream())
                        .limit(Settings.MOST_REPORTED)
                        .toList(),
                refers,
                files);
    }

    public @Nullable Setting find(String key) {
        return find(flat, key);
    }

    /** Returns the setting of a key, in this spelling or else in any other. */
    public static @Nullable Setting find(Map<String, Setting> flat, String key) {
        Setting exact = flat.get(key);
        return exact != null
                ? exact
                : flat.values().stream()
                        .filter(setting -> Keys.normal(setting.key()).equals(Keys.normal(key)))
                        .findFirst()
                        .orElse(null);
    }
}
