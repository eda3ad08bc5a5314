package dev.graft.runtime.revision;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.osgi.framework.Version;

/** A revision as JSON. Each later release must read what this one writes, so names here never change. */
final class RevisionFile {
    private RevisionFile() {}

    static String write(Revision revision) {
        Content content = revision.content();
        Map<String, Object> file = new LinkedHashMap<>();
        file.put("number", revision.number());
        file.put("time", revision.time());
        file.put("origin", revision.origin());
        file.put("summary", revision.summary());
        file.put("plugins", write(content.plugins()));
        file.put("stopped", content.stopped());
        file.put("broughtBy", content.broughtBy());
        file.put(
                "sources",
                content.sources().values().stream().map(RevisionFile::write).toList());
        if (!content.fleet().equals(FleetShare.NONE)) {
            file.put("fleet", write(content.fleet()));
        }
        List<Object> assignments = new ArrayList<>();
        content.assignments()
                .forEach((pid, keys) -> keys.forEach(set -> assignments.add(Map.of(
                        "pid",
                        pid,
                        "key",
                        set.key(),
                        "texts",
                        set.texts(),
                        "type",
                        set.type(),
                        "directory",
                        set.directory()))));
        file.put("assignments", assignments);
        file.put(
                "watched",
                revision.watched().values().stream().map(RevisionFile::write).toList());
        file.put("wires", revision.wires());
        file.put("secretKeys", new TreeSet<>(revision.secretKeys()));
        return Json.write(file) + "\n";
    }

    private static Object write(Source source) {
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

    private static Object write(FleetShare share) {
        return Map.of(
                "name",
                share.name(),
                "revision",
                share.revision(),
                "plugins",
                write(share.plugins()),
                "displaced",
                write(share.displaced()));
    }

    private static Object write(Map<String, Plugin> plugins) {
        return plugins.values().stream().map(RevisionFile::write).toList();
    }

    private static Object write(Plugin plugin) {
        return Map.of(
                "name", plugin.name(), "version", plugin.version(), "sha", plugin.sha(), "library", plugin.library());
    }

    private static Object write(Watched file) {
        Plugin plugin = file.plugin();
        return Map.of(
                "path",
                file.path(),
                "sha",
                file.sha(),
                "plugin",
                Optional.ofNullable(plugin).map(RevisionFile::write));
    }

    static Revision read(Path path) throws IOException {
        try {
            return revision(Json.read(Files.readAllBytes(path)));
        } catch (IOException | IllegalArgumentException | DateTimeException | NoSuchElementException e) {
            throw new IOException(
                    path + " is damaged (" + e.getMessage()
                            + "); restore it from a backup, or delete it to go back to the revision before",
                    e);
        }
    }

    private static Revision revision(JsonObject file) {
        Map<Slot, Source> sources = new LinkedHashMap<>();
        for (JsonObject source : file.objects("sources")) {
            Slot own = Slot.of(source.text("path")).orElseThrow();
            Slot slot = source.flag("fleet") ? own.inFleet() : own;
            sources.put(slot, new Source(slot, source.text("path"), source.text("sha"), source.text("directory")));
        }
        Map<String, List<Assignment>> assignments = new TreeMap<>();
        for (JsonObject set : file.objects("assignments")) {
            assignments
                    .computeIfAbsent(set.text("pid"), pid -> new ArrayList<>())
                    .add(new Assignment(set.text("key"), set.texts("texts"), set.text("type"), set.text("directory")));
        }
        Map<String, Watched> watched = new LinkedHashMap<>();
        for (JsonObject seen : file.objects("watched")) {
            JsonObject jar = seen.object("plugin");
            Plugin plugin = jar.members().isEmpty() ? null : plugin(jar);
            watched.put(seen.text("path"), new Watched(seen.text("path"), seen.text("sha"), plugin));
        }
        return new Revision(
                file.number("number"),
                Instant.parse(file.text("time")),
                file.text("origin"),
                file.text("summary"),
                new Content(
                        plugins(file.objects("plugins")),
                        Set.copyOf(file.texts("stopped")),
                        sources,
                        assignments,
                        links(file.object("broughtBy")),
                        share(file.object("fleet"))),
                watched,
                Set.copyOf(file.texts("secretKeys")),
                links(file.object("wires")));
    }

    private static FleetShare share(JsonObject fleet) {
        return new FleetShare(
                fleet.text("name"),
                fleet.number("revision"),
                plugins(fleet.objects("plugins")),
                plugins(fleet.objects("displaced")));
    }

    private static Map<String, Plugin> plugins(List<JsonObject> jars) {
        Map<String, Plugin> plugins = new TreeMap<>();
        jars.stream().map(RevisionFile::plugin).forEach(plugin -> plugins.put(plugin.id(), plugin));
        return plugins;
    }

    private static Map<String, Set<String>> links(JsonObject ids) {
        Map<String, Set<String>> links = new TreeMap<>();
        ids.members().keySet().forEach(id -> links.put(id, new TreeSet<>(ids.texts(id))));
        return links;
    }

    private static Plugin plugin(JsonObject jar) {
        return new Plugin(
                jar.text("name"), Version.parseVersion(jar.text("version")), jar.text("sha"), jar.flag("library"));
    }
}
