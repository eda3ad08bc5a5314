package dev.graft.admin.release;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.osgi.framework.Version;

/** {@code graft-release.json}: the hash of every file of a release, and all of the revision that is no file. */
final class Manifest {
    private static final int FORMAT = 1;
    private static final int MAX_BYTES = 16 << 20;

    private final JsonObject json;
    private final Map<String, String> hashes = new TreeMap<>();

    private record PluginEntry(
            String name,
            String version,
            boolean library,
            boolean stopped,
            int startLevel,
            Set<String> wires,
            Optional<Set<String>> broughtBy) {}

    private record AssignmentEntry(String pid, String key, String value) {}

    private record FeatureEntry(String name, String version, String file, boolean asked, Set<String> parts) {}

    static Manifest of(Path file) throws IOException {
        if (Files.size(file) > MAX_BYTES) {
            throw new ZipException(Layout.MANIFEST + " is larger than the limit of " + (MAX_BYTES >> 20) + " MB");
        }
        return new Manifest(Files.readAllBytes(file));
    }

    private Manifest(byte[] bytes) throws ZipException {
        try {
            json = Json.read(bytes);
            long format = json.number("format");
            if (format > FORMAT) {
                throw new IllegalArgumentException("it has format " + format
                        + ", written by a newer Graft; this one reads up to format " + FORMAT);
            }
            require(format > 0, "it names no format");
            JsonObject files = json.object("files");
            for (String name : files.members().keySet()) {
                hashes.put(Layout.requireSafe(name), files.text(name));
            }
        } catch (IOException | IllegalArgumentException e) {
            throw unusable(e);
        }
    }

    /** Returns the SHA-256 of each file by its name. */
    Map<String, String> hashes() {
        return hashes;
    }

    /** Writes the text, in which nothing depends on the order that a set happens to have. */
    static String write(Release release) {
        Content content = release.content();
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("format", FORMAT);
        json.put(
                "plugins",
                release.placements().keySet().stream()
                        .filter(content.plugins()::containsKey)
                        .map(id -> entry(requireNonNull(content.plugins().get(id)), release))
                        .toList());
        json.put(
                "together",
                content.together().stream()
                        .map(ids -> Map.of("ids", new TreeSet<>(ids)))
                        .sorted(Comparator.comparing(Object::toString))
                        .toList());
        json.put("frameworkLevel", Placement.level(release.placements(), Placement.FRAMEWORK));
        json.put("initialLevel", Placement.level(release.placements(), Placement.INITIAL));
        json.put(
                "features",
                new TreeMap<>(content.features())
                        .values().stream()
                                .map(one -> new FeatureEntry(
                                        one.name(), one.version(), one.file(), one.asked(), new TreeSet<>(one.parts())))
                                .toList());
        json.put(
                "settings",
                content.sources().values().stream().map(Layout::name).toList());
        json.put(
                "assignments",
                new TreeMap<>(content.assignments())
                        .entrySet().stream()
                                .flatMap(pid -> pid.getValue().stream()
                                        .map(set -> new AssignmentEntry(
                                                pid.getKey(),
                                                set.key(),
                                                set.texts().get(0))))
                                .toList());
        json.put("secretKeys", new TreeSet<>(release.secretKeys()));
        Map<String, String> hashes = new TreeMap<>();
        release.files().forEach((name, item) -> hashes.put(name, item.sha()));
        json.put("files", hashes);
        return Json.pretty(json) + "\n";
    }

    private static PluginEntry entry(Plugin plugin, Release release) {
        String id = plugin.id();
        return new PluginEntry(
                plugin.name(),
                plugin.version().toString(),
                plugin.library(),
                release.content().stopped().contains(id),
                Placement.level(release.placements(), id),
                new TreeSet<>(release.wires().getOrDefault(id, Set.of())),
                Optional.ofNullable(release.content().broughtBy().get(id)).map(TreeSet::new));
    }

    /** Returns the release, without the jars and settings files that are not among the given files. */
    Release release(Map<String, Release.Item> files) throws ZipException {
        try {
            Release release = read(files);
            Set<String> described = Stream.concat(
                            release.content().plugins().values().stream().map(Layout::name),
                            release.content().sources().values().stream().map(Layout::name))
                    .collect(toSet());
            files.keySet().stream()
                    .filter(Layout::isWatched)
                    .forEach(name -> require(described.contains(name), "it does not say what " + name + " is"));
            return release;
        } catch (IllegalArgumentException e) {
            throw unusable(e);
        }
    }

    private Release read(Map<String, Release.Item> files) {
        Map<String, Plugin> plugins = new TreeMap<>();
        Set<String> stopped = new TreeSet<>();
        Map<String, Set<String>> broughtBy = new TreeMap<>();
        Map<String, Set<String>> wires = new TreeMap<>();
        Map<String, Placement> placements = new LinkedHashMap<>();
        for (JsonObject entry : json.objects("plugins")) {
            Plugin named = new Plugin(
                    entry.text("name"), Version.parseVersion(entry.text("version")), "", entry.flag("library"));
            Plugin plugin = new Plugin(named.name(), named.version(), hash(Layout.name(named)), named.library());
            String id = plugin.id();
            if (!files.containsKey(Layout.name(plugin))) {
                continue;
            }
            require(plugins.put(id, plugin) == null, "it has " + id + " twice");
            placements.put(id, level(entry, "startLevel"));
            wires.put(id, Set.copyOf(entry.texts("wires")));
            if (entry.flag("stopped")) {
                stopped.add(id);
            }
            if (entry.members().get("broughtBy") != null) {
                broughtBy.put(id, new TreeSet<>(entry.texts("broughtBy")));
            }
        }
        placements.put(Placement.FRAMEWORK, level(json, "frameworkLevel"));
        placements.put(Placement.INITIAL, level(json, "initialLevel"));
        Set<Set<String>> together = json.objects("together").stream()
                .map(set -> Set.copyOf(set.texts("ids")))
                .collect(toSet());
        return new Release(
                new Content(
                        plugins,
                        stopped,
                        sources(files),
                        assignments(),
                        broughtBy,
                        together,
                        features(),
                        FleetShare.NONE),
                placements,
                wires,
                Set.copyOf(json.texts("secretKeys")),
                files);
    }

    private Map<Slot, Source> sources(Map<String, Release.Item> files) {
        Map<Slot, Source> sources = new LinkedHashMap<>();
        for (String name : json.texts("settings")) {
            Source source = Layout.source(name, hash(name))
                    .filter(one -> Layout.name(one).equals(name))
                    .orElseThrow(() -> new IllegalArgumentException(name + " is no settings file"));
            if (files.containsKey(name)) {
                require(sources.put(source.slot(), source) == null, name + " takes the place of another file");
            }
        }
        return sources;
    }

    private Map<String, List<Assignment>> assignments() {
        Map<String, List<Assignment>> assignments = new TreeMap<>();
        for (JsonObject set : json.objects("assignments")) {
            require(Slot.isName(set.text("pid")) && !set.text("key").isBlank(), "an assignment lacks its PID or key");
            assignments
                    .computeIfAbsent(set.text("pid"), absent -> new ArrayList<>())
                    .add(new Assignment(set.text("key"), List.of(set.text("value")), Assignment.TEXT, ""));
        }
        return assignments;
    }

    private Map<String, Feature> features() {
        Map<String, Feature> features = new TreeMap<>();
        for (JsonObject one : json.objects("features")) {
            Feature feature = new Feature(
                    one.text("name"),
                    one.text("version"),
                    one.text("file"),
                    "",
                    one.flag("asked"),
                    Set.copyOf(one.texts("parts")));
            require(hash(Layout.name(feature)).equals(feature.file()), Layout.name(feature) + " has another hash");
            features.put(feature.name(), feature);
        }
        return features;
    }

    private static Placement level(JsonObject owner, String key) {
        long level = owner.number(key);
        require(level >= 0 && level <= Integer.MAX_VALUE, "\"" + key + "\" is no start level");
        return Placement.NONE.atLevel((int) level);
    }

    private String hash(String name) {
        require(hashes.containsKey(name), "it has no hash for " + name);
        return requireNonNull(hashes.get(name));
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    private static ZipException unusable(Exception cause) {
        return new ZipException(Layout.MANIFEST + " cannot be used: " + cause.getMessage());
    }
}
