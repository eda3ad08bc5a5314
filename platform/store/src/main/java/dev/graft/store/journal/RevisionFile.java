package dev.graft.store.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Assignment;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.UndoneFile;
import java.io.IOException;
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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A revision as JSON. Each later release must read what this one writes, so names here never change.
 *
 * @param base what a large revision is written as the difference from, so that a small change writes little
 */
record RevisionFile(Revision revision, Base base) {
    // The last member is the hash of all before it. Files of 1.0.0 have none.
    private static final String CHECKSUM = ",\"checksum\":\"";
    private static final Pattern ENDING = Pattern.compile(Pattern.quote(CHECKSUM) + "(.*)\"}\\s*");
    /** An inventory that lies in the store. */
    record Base(String sha, RevisionEntries entries) {
        static final Base NONE = new Base("", RevisionEntries.EMPTY);
    }

    /** Gives the base that has a hash. */
    @FunctionalInterface
    interface Bases {
        Base read(String sha) throws IOException;
    }

    /** Returns the hashes of all that it needs from the store. */
    Stream<String> blobs() {
        return Stream.concat(Stream.of(base.sha()).filter(sha -> !sha.isEmpty()), revision.blobs());
    }

    /** @param added the revision's entries that are not the base's */
    String write(RevisionEntries added, RevisionEntries dropped) {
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
        if (!content.together().isEmpty()) {
            file.put(
                    "together",
                    content.together().stream()
                            .map(ids -> Map.of("ids", new TreeSet<>(ids)))
                            .toList());
        }
        if (!content.features().isEmpty()) {
            file.put(
                    "features",
                    content.features().values().stream()
                            .map(RevisionFile::write)
                            .toList());
        }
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
        if (!revision.neverRan().isEmpty()) {
            file.put("neverRan", new TreeSet<>(revision.neverRan()));
        }
        if (!revision.beatenWrites().isEmpty()) {
            file.put(
                    "beatenWrites",
                    revision.beatenWrites().stream()
                            .sorted()
                            .map(String::valueOf)
                            .toList());
        }
        if (!revision.undone().isEmpty()) {
            file.put(
                    "undone",
                    revision.undone().entrySet().stream()
                            .map(one -> Map.of(
                                    "path",
                                    one.getKey(),
                                    "sha",
                                    one.getValue().sha(),
                                    "reason",
                                    one.getValue().reason()))
                            .toList());
        }
        String json = Json.write(file);
        String members = json.substring(0, json.length() - 1);
        return members + CHECKSUM + Sha256.of(members) + "\"}\n";
    }

    private static Object write(Feature feature) {
        return Map.of(
                "name",
                feature.name(),
                "version",
                feature.version(),
                "file",
                feature.file(),
                "base",
                feature.base(),
                "asked",
                feature.asked(),
                "parts",
                new TreeSet<>(feature.parts()));
    }

    private static Object write(FleetShare share) {
        return Map.of(
                "name",
                share.name(),
                "revision",
                share.revision(),
                "plugins",
                RevisionEntries.json(share.plugins()),
                "displaced",
                RevisionEntries.json(share.displaced()));
    }

    /** @throws DamagedFileException if the bytes are not those of the revision with that number, or its base is damaged */
    static RevisionFile read(Path path, byte[] bytes, long number, Bases bases) throws IOException {
        try {
            JsonObject file = parse(bytes);
            Base base = file.text("base").isEmpty() ? Base.NONE : bases.read(file.text("base"));
            RevisionEntries entries =
                    base.entries().changed(RevisionEntries.read(file.object("dropped")), RevisionEntries.read(file));
            Revision revision = revision(file, entries);
            if (revision.number() != number) {
                throw new IllegalArgumentException("it holds revision " + revision.number());
            }
            return new RevisionFile(revision, base);
        } catch (IllegalArgumentException | DateTimeException | NoSuchElementException e) {
            throw new DamagedFileException(path, "is damaged (" + e.getMessage() + ")");
        }
    }

    private static JsonObject parse(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        int end = text.lastIndexOf(CHECKSUM);
        Matcher ending = ENDING.matcher(text.substring(Math.max(0, end)));
        if (ending.matches() && !ending.group(1).equals(Sha256.of(text.substring(0, end)))) {
            throw new IllegalArgumentException("it does not match its checksum");
        }
        try {
            return Json.read(bytes);
        } catch (IOException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    private static Revision revision(JsonObject file, RevisionEntries entries) {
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
                        entries.plugins(),
                        Set.copyOf(file.texts("stopped")),
                        entries.sources(),
                        assignments,
                        links(file.object("broughtBy")),
                        file.objects("together").stream()
                                .map(set -> Set.copyOf(set.texts("ids")))
                                .collect(toSet()),
                        features(file.objects("features")),
                        share(file.object("fleet"))),
                entries.watched(),
                Set.copyOf(file.texts("secretKeys")),
                links(file.object("wires")),
                entries.reads(),
                Set.copyOf(file.texts("neverRan")),
                entries.placements(),
                file.texts("beatenWrites").stream().map(Long::valueOf).collect(toSet()),
                file.objects("undone").stream()
                        .collect(toMap(
                                one -> one.text("path"), one -> new UndoneFile(one.text("sha"), one.text("reason")))));
    }

    private static Map<String, Feature> features(List<JsonObject> all) {
        Map<String, Feature> features = new TreeMap<>();
        all.forEach(one -> features.put(
                one.text("name"),
                new Feature(
                        one.text("name"),
                        one.text("version"),
                        one.text("file"),
                        one.text("base"),
                        one.flag("asked"),
                        Set.copyOf(one.texts("parts")))));
        return features;
    }

    private static FleetShare share(JsonObject fleet) {
        return new FleetShare(
                fleet.text("name"),
                fleet.number("revision"),
                RevisionEntries.plugins(fleet.objects("plugins")),
                RevisionEntries.plugins(fleet.objects("displaced")));
    }

    static Map<String, Set<String>> links(JsonObject ids) {
        Map<String, Set<String>> links = new TreeMap<>();
        ids.members().keySet().forEach(id -> links.put(id, new TreeSet<>(ids.texts(id))));
        return links;
    }
}
