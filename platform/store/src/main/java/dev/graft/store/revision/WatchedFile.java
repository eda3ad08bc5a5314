package dev.graft.store.revision;

import dev.graft.settings.layers.Slot;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A watched file as it was when it last took effect. It acts again only when it differs from this.
 *
 * @param path below the home, as {@code config/...} or {@code plugins/...}, wherever those folders are
 * @param plugin what it holds, if it is a jar
 */
public record WatchedFile(String path, String sha, @Nullable Plugin plugin) {
    /** Returns the place in the layers of a file with this path, if it is a settings file. */
    public static Optional<Slot> slot(String path) {
        return path.startsWith("config/") ? Slot.of(path.substring("config/".length())) : Optional.empty();
    }

    /** Returns each plugin's jar with the highest version; of equal ones, that which changed last. */
    public static Map<String, Plugin> highestVersions(Collection<WatchedFile> files) {
        Map<String, Plugin> highestVersions = new HashMap<>();
        files.stream()
                .flatMap(file -> Stream.ofNullable(file.plugin()))
                .forEach(plugin -> highestVersions.merge(
                        plugin.id(),
                        plugin,
                        (first, later) -> first.version().compareTo(later.version()) > 0 ? first : later));
        return highestVersions;
    }
}
