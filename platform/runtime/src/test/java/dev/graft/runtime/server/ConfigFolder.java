package dev.graft.runtime.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A config folder in memory, with no profile active. A file's text stands in for its hash. */
public final class ConfigFolder {
    private final Map<String, Source> files = new TreeMap<>();
    private final Map<String, List<Assignment>> assignments = new TreeMap<>();

    public static Settings none() {
        return new Settings(Path.of("config"), List.of());
    }

    public ConfigFolder file(String path, String... lines) {
        files.put(path, new Source(Slot.of(path).orElseThrow(), path, String.join("\n", lines), ""));
        return this;
    }

    public ConfigFolder assign(String pid, Assignment... keys) {
        assignments.put(pid, List.of(keys));
        return this;
    }

    public Settings after(Settings before) {
        return before.next(
                files.values(),
                Map.copyOf(assignments),
                Set.of(),
                source -> source.sha().getBytes(UTF_8));
    }

    public Settings settings() {
        return after(none());
    }
}
