package dev.graft.runtime.revision;

import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.osgi.framework.Version;

/** The parts of a revision that grow with the server, and their JSON. */
record Inventory(
        Map<String, Plugin> plugins,
        Map<Slot, Source> sources,
        Map<String, Watched> watched,
        Map<String, Set<String>> reads) {
    static final Inventory EMPTY = new Inventory(Map.of(), Map.of(), Map.of(), Map.of());

    static Inventory of(Revision revision) {
        return new Inventory(
                revision.content().plugins(), revision.content().sources(), revision.watched(), revision.reads());
    }

    int size() {
        return plugins.size() + sources.size() + watched.size() + reads.size();
    }

    /** Returns the entries that are not the other's. */
    Inventory minus(Inventory other) {
        return new Inventory(
                minus(plugins, other.plugins),
                minus(sources, other.sources),
                minus(watched, other.watched),
                minus(reads, other.reads));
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

    Inventory changed(Inventory dropped, Inventory added) {
        return new Inventory(
                changed(new TreeMap<>(plugins), dropped.plugins, added.plugins),
                changed(new LinkedHashMap<>(sources), dropped.sources, added.sources),
                changed(new LinkedHashMap<>(watched), dropped.watched, added.watched),
                changed(new TreeMap<>(reads), dropped.reads, added.reads));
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
                sources.values().stream().map(Inventory::json).toList(),
                "watched",
                watched.values().stream().map(Inventory::json).toList(),
                "reads",
                reads);
    }

    static Object json(Map<String, Plugin> plugins) {
        return plugins.values().stream().map(Inventory::json).toList();
    }

    private static Object json(Plugin plugin) {
        return Map.of(
                "name", plugin.name(), "version", plugin.version(), "sha", plugin.sha(), "library", plugin.library());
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
                source.slot().fleet());
    }

    private static Object json(Watched file) {
        return Map.of(
                "path",
                file.path(),
                "sha",
                file.sha(),
                "plugin",
                Optional.ofNullable(file.plugin()).map(Inventory::json));
    }

    static Inventory read(JsonObject json) {
        Map<Slot, Source> sources = new LinkedHashMap<>();
        for (JsonObject source : json.objects("sources")) {
            Slot own = Slot.of(source.text("path")).orElseThrow();
            Slot slot = source.flag("fleet") ? own.inFleet() : own;
            sources.put(slot, new Source(slot, source.text("path"), source.text("sha"), source.text("directory")));
        }
        Map<String, Watched> watched = new LinkedHashMap<>();
        for (JsonObject seen : json.objects("watched")) {
            JsonObject jar = seen.object("plugin");
            Plugin plugin = jar.members().isEmpty() ? null : plugin(jar);
            watched.put(seen.text("path"), new Watched(seen.text("path"), seen.text("sha"), plugin));
        }
        return new Inventory(
                plugins(json.objects("plugins")), sources, watched, RevisionFile.links(json.object("reads")));
    }

    static Map<String, Plugin> plugins(List<JsonObject> jars) {
        Map<String, Plugin> plugins = new TreeMap<>();
        jars.stream().map(Inventory::plugin).forEach(plugin -> plugins.put(plugin.id(), plugin));
        return plugins;
    }

    private static Plugin plugin(JsonObject jar) {
        return new Plugin(
                jar.text("name"), Version.parseVersion(jar.text("version")), jar.text("sha"), jar.flag("library"));
    }
}
