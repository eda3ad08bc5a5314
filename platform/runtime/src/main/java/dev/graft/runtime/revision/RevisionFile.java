package dev.graft.runtime.revision;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Assignment;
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
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * A revision as JSON. Each later release must read what this one writes, so names here never change.
 *
 * @param base what a large revision is written as the difference from, so that a small change writes little
 */
record RevisionFile(Revision revision, Base base) {
    /** An inventory that lies in the store. */
    record Base(String sha, Inventory inventory) {
        static final Base NONE = new Base("", Inventory.EMPTY);
    }

    /** Gives the base that has a hash. */
    @FunctionalInterface
    interface Bases {
        Base read(String sha) throws IOException;
    }

    /** @param added the revision's entries that are not the base's */
    String write(Inventory added, Inventory dropped) {
        Content content = revision.content();
        Map<String, Object> file = new LinkedHashMap<>();
        file.put("number", revision.number());
        file.put("time", revision.time());
        file.put("origin", revision.origin());
        file.put("summary", revision.summary());
        file.putAll(added.json());
        if (!base.sha().isEmpty()) {
            file.put("base", base.sha());
            file.put("dropped", dropped.json());
        }
        file.put("stopped", content.stopped());
        file.put("broughtBy", content.broughtBy());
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
        file.put("wires", revision.wires());
        file.put("secretKeys", new TreeSet<>(revision.secretKeys()));
        return Json.write(file) + "\n";
    }

    private static Object write(FleetShare share) {
        return Map.of(
                "name",
                share.name(),
                "revision",
                share.revision(),
                "plugins",
                Inventory.json(share.plugins()),
                "displaced",
                Inventory.json(share.displaced()));
    }

    static RevisionFile read(Path path, Bases bases) throws IOException {
        try {
            JsonObject file = Json.read(Files.readAllBytes(path));
            Base base = file.text("base").isEmpty() ? Base.NONE : bases.read(file.text("base"));
            Inventory inventory =
                    base.inventory().changed(Inventory.read(file.object("dropped")), Inventory.read(file));
            return new RevisionFile(revision(file, inventory), base);
        } catch (IOException | IllegalArgumentException | DateTimeException | NoSuchElementException e) {
            throw new IOException(
                    path + " is damaged (" + e.getMessage()
                            + "); restore it from a backup, or delete it to go back to the revision before",
                    e);
        }
    }

    private static Revision revision(JsonObject file, Inventory inventory) {
        Map<String, List<Assignment>> assignments = new TreeMap<>();
        for (JsonObject set : file.objects("assignments")) {
            assignments
                    .computeIfAbsent(set.text("pid"), pid -> new ArrayList<>())
                    .add(new Assignment(set.text("key"), set.texts("texts"), set.text("type"), set.text("directory")));
        }
        return new Revision(
                file.number("number"),
                Instant.parse(file.text("time")),
                file.text("origin"),
                file.text("summary"),
                new Content(
                        inventory.plugins(),
                        Set.copyOf(file.texts("stopped")),
                        inventory.sources(),
                        assignments,
                        links(file.object("broughtBy")),
                        share(file.object("fleet"))),
                inventory.watched(),
                Set.copyOf(file.texts("secretKeys")),
                links(file.object("wires")));
    }

    private static FleetShare share(JsonObject fleet) {
        return new FleetShare(
                fleet.text("name"),
                fleet.number("revision"),
                Inventory.plugins(fleet.objects("plugins")),
                Inventory.plugins(fleet.objects("displaced")));
    }

    private static Map<String, Set<String>> links(JsonObject ids) {
        Map<String, Set<String>> links = new TreeMap<>();
        ids.members().keySet().forEach(id -> links.put(id, new TreeSet<>(ids.texts(id))));
        return links;
    }
}
