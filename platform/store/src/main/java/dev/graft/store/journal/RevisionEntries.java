package dev.graft.store.journal;

import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.WatchedFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.osgi.framework.Version;

/** The parts of a revision that grow with the server, and their JSON. */
record RevisionEntries(
        Map<String, Plugin> plugins,
        Map<Slot, Source> sources,
        Map<String, WatchedFile> watched,
        Map<String, Set<String>> reads,
        Map<String, Placement> placements) {
    static final RevisionEntries EMPTY = new RevisionEntries(Map.of(), Map.of(), Map.of(), Map.of(), Map.of());

    static RevisionEntries of(Revision revision) {
        return new RevisionEntries(
                revision.content().plugins(),
                revision.content().sources(),
                revision.watched(),
                revision.reads(),
                revision.placements());
    }

    int size() {
        return plugins.size() + sources.size() + watched.size() + reads.size() + placements.size();
    }

    /** Returns the entries that are not the other's. */
    RevisionEntries minus(RevisionEntries other) {
        return new RevisionEntries(
                minus(plugins, other.plugins),
                minus(sources, other.sources),
                minus(watched, other.watched),
                minus(reads, other.reads),
                minus(placements, other.placements));
    }

    // An entry that was put again counts even if it is equal, since it has moved to the end.
    @SuppressWarnings("ReferenceEquality")
    private static <K, V> Map<K, V> minus(Map<K, V> entries, Map<K, V> others) {
        Map<K, V> rest = new LinkedHashMap<>();
        entries.forEach((key, value) -> {
            if (others.get(key) != value) {
                rest.put(key, value);
            }
        });
        return rest;
    }

    RevisionEntries changed(RevisionEntries dropped, RevisionEntries added) {
        return new RevisionEntries(
                changed(new TreeMap<>(plugins), dropped.plugins, added.plugins),
                changed(new LinkedHashMap<>(sources), dropped.sources, added.sources),
                changed(new LinkedHashMap<>(watched), dropped.watched, added.watched),
                changed(new TreeMap<>(reads), dropped.reads, added.reads),
                changed(new TreeMap<>(placements), dropped.placements, added.placements));
    }

    private static <K, V> Map<K, V> changed(Map<K, V> entries, Map<K, V> dropped, Map<K, V> added) {
        dropped.keySet().forEach(entries::remove);
        entries.putAll(added);
        return entries;
    }

    Map<String, Object> json() {
        return Map.of(
                "plugins",
                json(plugins),
                "sources",
                sources.values().stream().map(RevisionEntries::json).toList(),
                "watched",
                watched.values().stream().map(RevisionEntries::json).toList(),
                "reads",
                reads,
                "placements",
                placements.entrySet().stream()
                        .map(entry -> json(entry.getKey(), entry.getValue()))
                        .toList());
    }

    static Object json(Map<String, Plugin> plugins) {
        return plugins.values().stream().map(RevisionEntries::json).toList();
    }

    private static Object json(Plugin plugin) {
        return Map.of(
                "name", plugin.name(), "version", plugin.version(), "sha", plugin.sha(), "library", plugin.library());
    }

    private static Object json(String id, Placement placement) {
        return Map.of(
                "id",
                id,
                "order",
                placement.order(),
                "startLevel",
                placement.startLevel(),
                "location",
                placement.location());
    }

    private static Object json(Source source) {
        return Map.of(
                "path",
                source.path(),
                "sha",
                source.sha(),
                "directory",
                source.directory(),
                "fleet",
                source.slot().fleet(),
                "feature",
                source.slot().feature(),
                "corrected",
                !source.former());
    }

    private static Object json(WatchedFile file) {
        return Map.of(
                "path",
                file.path(),
                "sha",
                file.sha(),
                "plugin",
                Optional.ofNullable(file.plugin()).map(RevisionEntries::json));
    }

    static RevisionEntries read(JsonObject json) {
        Map<Slot, Source> sources = new LinkedHashMap<>();
        for (JsonObject source : json.objects("sources")) {
            Slot own = Slot.of(source.text("path")).orElseThrow();
            Slot slot = source.flag("fleet") ? own.inFleet() : own.ofFeature(source.text("feature"));
            sources.put(
                    slot,
                    new Source(
                            slot,
                            source.text("path"),
                            source.text("sha"),
                            source.text("directory"),
                            !source.flag("corrected")));
        }
        Map<String, WatchedFile> watched = new LinkedHashMap<>();
        for (JsonObject seen : json.objects("watched")) {
            JsonObject jar = seen.object("plugin");
            Plugin plugin = jar.members().isEmpty() ? null : plugin(jar);
            watched.put(seen.text("path"), new WatchedFile(seen.text("path"), seen.text("sha"), plugin));
        }
        Map<String, Placement> placements = new TreeMap<>();
        for (JsonObject one : json.objects("placements")) {
            placements.put(
                    one.text("id"),
                    new Placement(one.number("order"), (int) one.number("startLevel"), one.text("location")));
        }
        return new RevisionEntries(
                plugins(json.objects("plugins")),
                sources,
                watched,
                RevisionFile.links(json.object("reads")),
                placements);
    }

    static Map<String, Plugin> plugins(List<JsonObject> jars) {
        Map<String, Plugin> plugins = new TreeMap<>();
        jars.stream().map(RevisionEntries::plugin).forEach(plugin -> plugins.put(plugin.id(), plugin));
        return plugins;
    }

    private static Plugin plugin(JsonObject jar) {
        return new Plugin(
                jar.text("name"), Version.parseVersion(jar.text("version")), jar.text("sha"), jar.flag("library"));
    }
}
