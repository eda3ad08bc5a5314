package dev.graft.admin.release;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.Live;
import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Jars;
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
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.osgi.framework.startlevel.BundleStartLevel;

/** Adds a release to a draft. It replaces what is in the same place, and removes nothing. */
record ReleaseEdit(Server server, Release release) {
    /** Looks at the jars as at any others, and has the secrets masked before a plugin can say which they are. */
    static ReleaseEdit checked(Server server, Release release) throws IOException {
        for (Plugin plugin : release.content().plugins().values()) {
            String name = Layout.name(plugin);
            InputFile jar = InputFile.jar(release.file(name).file(), name, sha -> null);
            Plugin found = jar.plugin();
            if (found == null) {
                throw new ZipException(jar.problem());
            } else if (Jars.isBundle(Jars.headers(jar.file()))
                    && !(found.name().equals(plugin.name()) && found.version().equals(plugin.version()))) {
                throw new ZipException(name + " holds " + found + ", and not what the manifest says");
            }
        }
        for (Source source : release.content().sources().values()) {
            if (Files.size(release.file(Layout.name(source)).file()) > Format.MAX_BYTES) {
                throw new ZipException(
                        Layout.name(source) + " is larger than the limit of " + (Format.MAX_BYTES >> 20) + " MB");
            }
        }
        release.secretKeys().stream()
                .map(id -> id.split("/", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> server.secrets().learnKey(parts[0], parts[1]));
        return new ReleaseEdit(server, release);
    }

    /** Writes the files that no revision holds, unless they are there, and tells of each. */
    void placeFiles(Consumer<Path> placed) throws IOException {
        for (String name : release.files().keySet()) {
            Path place = new Relocation(server.home()).place(name).orElse(null);
            if (place != null && Files.notExists(place)) {
                placed.accept(place);
                server.storage()
                        .place(place, out -> Files.copy(release.file(name).file(), out));
                server.storage().sync(requireNonNull(place.getParent()));
            }
        }
    }

    /** @param live what the server runs, of which the draft may have been emptied */
    void apply(Draft draft, Content live) throws IOException {
        Content added = release.content();
        for (String name : Stream.concat(
                        added.plugins().values().stream().map(Layout::name),
                        added.features().values().stream().map(Layout::name))
                .toList()) {
            draft.blobs().put(release.file(name).file(), release.file(name).sha());
        }
        Content now = draft.content();
        Set<String> stopped = new TreeSet<>(now.stopped());
        stopped.removeAll(added.plugins().keySet());
        Map<String, Plugin> plugins = overlay(now.plugins(), added.plugins());
        boolean whole = now.plugins().isEmpty();
        draft.restore(new Content(
                plugins,
                OwnPart.union(stopped, added.stopped()),
                overlay(now.sources(), sources(draft.blobs(), live)),
                assignments(now, live),
                broughtBy(now),
                OwnPart.union(now.together(), added.together()),
                overlay(now.features(), features(live)),
                now.fleet()));
        place(draft, live, whole);
        draft.wireAs(release.wires());
    }

    /** A file that is there already keeps the folder that it was applied from. */
    private Map<Slot, Source> sources(Blobs blobs, Content live) throws IOException {
        Map<Slot, Source> sources = new LinkedHashMap<>();
        for (Source source : release.content().sources().values()) {
            Path file = release.file(Layout.name(source)).file();
            SettingsFile local = new Relocation(server.home())
                    .toServer(new SettingsFile(
                            source, Files.readAllBytes(file), server.home().config()));
            if (local.source().equals(source)) {
                blobs.put(file, source.sha());
            } else {
                blobs.put(local.text());
            }
            Source old = live.sources().get(source.slot());
            sources.put(source.slot(), old != null && isSameText(old, local.source()) ? old : local.source());
        }
        return sources;
    }

    static boolean isSameText(Source one, Source other) {
        return one.path().equals(other.path()) && one.sha().equals(other.sha());
    }

    private Map<String, List<Assignment>> assignments(Content now, Content live) {
        Path config = server.home().config();
        Map<String, List<Assignment>> all = new TreeMap<>(now.assignments());
        release.content().assignments().forEach((pid, added) -> {
            List<Assignment> list = new ArrayList<>(all.getOrDefault(pid, List.of()));
            for (Assignment set : added) {
                List<String> texts = List.of(
                        new Relocation(server.home()).toServer(set.texts().get(0), config));
                list.removeIf(old -> old.sets(set.key()));
                list.add(live.assignments().getOrDefault(pid, List.of()).stream()
                        .filter(old ->
                                old.key().equals(set.key()) && old.texts().equals(texts))
                        .findFirst()
                        .orElse(new Assignment(set.key(), texts, Assignment.TEXT, config.toString())));
            }
            all.put(
                    pid,
                    list.stream().sorted(Comparator.comparing(Assignment::key)).toList());
        });
        return all;
    }

    private Map<String, Feature> features(Content live) {
        Map<String, Feature> features = new TreeMap<>(release.content().features());
        features.replaceAll((name, one) -> {
            Feature old = live.features().get(name);
            String base = old != null && old.file().equals(one.file()) ? old.base() : "";
            return new Feature(name, one.version(), one.file(), base, one.asked(), one.parts());
        });
        return features;
    }

    /** What is there in its own right on either side stays so. */
    private Map<String, Set<String>> broughtBy(Content now) {
        Map<String, Set<String>> broughtBy = new TreeMap<>(now.broughtBy());
        for (String id : release.content().plugins().keySet()) {
            Set<String> users = release.content().broughtBy().get(id);
            if (users == null) {
                broughtBy.remove(id);
            } else if (broughtBy.containsKey(id) || !now.plugins().containsKey(id)) {
                broughtBy.merge(id, users, OwnPart::union);
            }
        }
        return broughtBy;
    }

    /** @param whole whether the release has all the plugins, and so decides on the order of those that stay */
    private void place(Draft draft, Content live, boolean whole) {
        Set<String> ids = release.content().plugins().keySet();
        List<String> order =
                release.placements().keySet().stream().filter(ids::contains).toList();
        boolean anew = whole
                && !(live.plugins().keySet().containsAll(ids) && order.equals(Packer.inOrder(ids, draft.placements())));
        order.stream().filter(id -> anew || !live.plugins().containsKey(id)).forEach(draft::placeLast);
        release.placements().forEach((id, placement) -> {
            int now = Placement.level(draft.placements(), id);
            boolean newcomer = ids.contains(id) && !live.plugins().containsKey(id);
            int level = placement.startLevel();
            if (newcomer || (id.equals(Placement.FRAMEWORK) ? level > now : level > 0 && level != Math.max(1, now))) {
                draft.level(id, level);
            }
        });
    }

    /** Gives their start levels to the plugins that the change has not installed anew. */
    void moveStartLevels(Consumer<String> warn) {
        Live live = server.live();
        int most = Math.max(1, Placement.level(live.revision().placements(), Placement.FRAMEWORK));
        boolean moved = false;
        for (PluginVersion instance : live.instances().values()) {
            int level = Placement.level(release.placements(), instance.plugin().id());
            BundleStartLevel bundle = instance.bundle().adapt(BundleStartLevel.class);
            if (level > most && level != bundle.getStartLevel()) {
                warn.accept(instance.plugin() + " keeps its start level, since at " + level + " it would stop");
            } else if (level > 0 && level != bundle.getStartLevel()) {
                bundle.setStartLevel(level);
                moved = true;
            }
        }
        if (moved) {
            // Levels are stored with the next change, and this one makes no revision.
            server.changes().propose(Proposal.repair());
        }
    }

    private static <K, V> Map<K, V> overlay(Map<K, V> lower, Map<K, V> upper) {
        Map<K, V> both = new LinkedHashMap<>(lower);
        both.putAll(upper);
        return both;
    }
}
