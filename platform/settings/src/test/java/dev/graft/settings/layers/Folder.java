package dev.graft.settings.layers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.Layers;
import dev.graft.settings.tree.Problem;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A config folder in memory, with the profiles linux and city active. */
final class Folder {
    private final Map<String, String> files = new LinkedHashMap<>();
    private final Map<String, List<Assignment>> assignments = new HashMap<>();
    private Settings settings;

    Folder() {
        this(Layers.FOLDER);
    }

    Folder(Path config) {
        settings = new Settings(config, List.of("linux", "city"));
    }

    Folder file(String path, String text) {
        files.put(path, text);
        return this;
    }

    Folder assign(String key, String type, String... texts) {
        assignments.put("a", List.of(new Assignment(key, List.of(texts), type, "")));
        return this;
    }

    Settings next(String... stale) {
        List<Source> sources = files.keySet().stream()
                .map(path -> source(path, files.get(path)))
                .toList();
        settings = settings.next(
                sources,
                Map.copyOf(assignments),
                Set.of(stale),
                source -> source.sha().getBytes(UTF_8));
        return settings;
    }

    private static Source source(String name, String text) {
        String path = name.replace(Source.FLEET, "");
        Slot slot = Slot.of(path).orElseThrow();
        return new Source(path.equals(name) ? slot : slot.inFleet(), path, text, "");
    }

    Layers layers() {
        Effective effective = next().of("a");
        assertThat(effective.problems()).isEmpty();
        return new Layers(effective.layers());
    }

    void gives(String... values) {
        Effective effective = next().of("a");
        assertThat(effective.problems()).isEmpty();
        assertThat(effective.flat().values())
                .map(one -> one.key() + "=" + one.value())
                .containsExactlyInAnyOrder(values);
    }

    void refuses(String... messages) {
        assertThat(next().of("a").problems()).map(Problem::message).containsExactly(messages);
    }
}
