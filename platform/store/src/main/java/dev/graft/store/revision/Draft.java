package dev.graft.store.revision;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Links;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Keys;
import dev.graft.store.disk.Blobs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The next revision while a proposal edits it. */
public final class Draft {
    private final Blobs blobs;
    private final Content base;
    private final Map<String, WatchedFile> watched;
    private final Map<String, UndoneFile> undone;
    private final Set<String> stale = new HashSet<>();
    private final Set<String> retried = new HashSet<>();
    private final Set<String> started = new HashSet<>();
    private final Map<String, Plugin> plugins = new TreeMap<>();
    private final Set<String> stopped = new TreeSet<>();
    private final Map<Slot, Source> sources = new LinkedHashMap<>();
    private final Map<String, List<Assignment>> assignments = new TreeMap<>();
    private final Map<String, Set<String>> broughtBy = new TreeMap<>();
    private final Map<String, Placement> placements = new HashMap<>();
    private final Set<Long> beatenWrites = new TreeSet<>();
    private final Map<String, Predicate<Write>> named = new HashMap<>();
    private final Map<String, Feature> features = new TreeMap<>();
    private final Set<String> arrived = new HashSet<>();
    private Set<Set<String>> together = Set.of();
    private Revision wiredAs = Revision.NONE;
    private FleetShare fleet = FleetShare.NONE;
    private @Nullable Links links;
    private long lastOrder;
    private String cause = "";

    public Draft(Revision base, Blobs blobs) {
        this.blobs = blobs;
        this.base = base.content();
        this.watched = new LinkedHashMap<>(base.watched());
        this.undone = new TreeMap<>(base.undone());
        restore(base);
    }

    public Blobs blobs() {
        return blobs;
    }

    /** Brings back an earlier revision's plugins and settings, and the bundles' writes that have been beaten since. */
    public void restore(Revision revision) {
        revision.placements().forEach(placements::putIfAbsent);
        placements.values().forEach(placement -> lastOrder = Math.max(lastOrder, placement.order()));
        beatenWrites.clear();
        beatenWrites.addAll(revision.beatenWrites());
        wiredAs = revision;
        restore(revision.content());
    }

    /** Replaces all plugins and settings. */
    public void restore(Content content) {
        Stream.of(plugins, sources, assignments, broughtBy, features).forEach(Map::clear);
        stopped.clear();
        plugins.putAll(content.plugins());
        stopped.addAll(content.stopped());
        sources.putAll(content.sources());
        assignments.putAll(content.withoutWrites().assignments());
        broughtBy.putAll(content.broughtBy());
        features.putAll(content.features());
        together = content.together();
        fleet = content.fleet();
    }

    /**
     * Takes back the change from one revision to another, and keeps what has been changed since.
     *
     * @param reason why the watched files that brought it stand rejected from now on
     */
    public void revert(Revision from, Revision to, String reason) {
        Content old = from.content().withoutWrites();
        Content changed = to.content().withoutWrites();
        revert(plugins, old.plugins(), changed.plugins());
        revert(sources, old.sources(), changed.sources());
        revert(broughtBy, old.broughtBy(), changed.broughtBy());
        revert(features, old.features(), changed.features());
        revert(stopped, old.stopped(), changed.stopped());
        revert(beatenWrites, from.beatenWrites(), to.beatenWrites());
        together = new HashSet<>(together);
        revert(together, old.together(), changed.together());
        fleet = fleet.revision() == changed.fleet().revision() ? old.fleet() : fleet;
        Map<List<String>, Assignment> keys = byKey(assignments);
        revert(keys, byKey(old.assignments()), byKey(changed.assignments()));
        assignments.clear();
        keys.forEach((key, assignment) -> assignments
                .computeIfAbsent(key.get(0), pid -> new ArrayList<>())
                .add(assignment));
        assignments.values().forEach(all -> all.sort(Comparator.comparing(Assignment::key)));
        for (String path : revert(watched, from.watched(), to.watched())) {
            WatchedFile file = to.watched().get(path);
            undone.putIfAbsent(path, new UndoneFile(file == null ? "" : file.sha(), reason));
        }
        from.placements().forEach(placements::putIfAbsent);
        wiredAs = from;
    }

    /** Returns the keys that it has put back. */
    private static <K, V> List<K> revert(Map<K, V> now, Map<K, V> from, Map<K, V> to) {
        List<K> keys = Stream.concat(from.keySet().stream(), to.keySet().stream())
                .distinct()
                .filter(key -> !Objects.equals(from.get(key), to.get(key)) && Objects.equals(now.get(key), to.get(key)))
                .toList();
        keys.forEach(key -> now.compute(key, (same, value) -> from.get(key)));
        return keys;
    }

    private static <T> void revert(Set<T> now, Set<T> from, Set<T> to) {
        now.removeIf(item -> to.contains(item) && !from.contains(item));
        from.stream().filter(item -> !to.contains(item)).forEach(now::add);
    }

    private static Map<List<String>, Assignment> byKey(Map<String, List<Assignment>> assignments) {
        Map<List<String>, Assignment> keys = new HashMap<>();
        assignments.forEach((pid, all) -> all.forEach(one -> keys.put(List.of(pid, Keys.normal(one.key())), one)));
        return keys;
    }

    /** Says why the change is made, for the history. */
    public void explain(String text) {
        cause = text;
    }

    /** Returns the history's line for the change. */
    public String summary(Difference difference) {
        return cause.isEmpty() ? difference.summary() : cause + "; " + difference.summary();
    }

    /** Returns the watched files whose change was undone, for the watcher to edit. */
    public Map<String, UndoneFile> undone() {
        return undone;
    }

    /** Returns the revision whose wiring its jars keep: the live one, or the one that has been brought back. */
    public Revision wiredAs() {
        return wiredAs;
    }

    /** Has the jars that it holds now wired as they were on another server. */
    public void wireAs(Map<String, Set<String>> wires) {
        Map<String, Set<String>> all = new HashMap<>(wiredAs.wires());
        all.keySet()
                .removeIf(id -> !Objects.equals(
                        plugins.get(id), wiredAs.content().plugins().get(id)));
        all.putAll(wires);
        Content jars = Content.of(Map.copyOf(plugins), Set.of(), Map.of(), Map.of());
        wiredAs = new Revision(
                wiredAs.number(),
                wiredAs.time(),
                "",
                "",
                jars,
                Map.of(),
                Set.of(),
                all,
                Map.of(),
                Set.of(),
                Map.of(),
                Set.of(),
                Map.of());
    }

    /** Has a plugin start after all others of its start level. */
    public void placeLast(String pluginId) {
        Placement old = placements.getOrDefault(pluginId, Placement.NONE);
        placements.put(pluginId, new Placement(++lastOrder, old.startLevel(), old.location()));
    }

    private @Nullable Plugin add(Plugin plugin) {
        Plugin old = plugins.put(plugin.id(), plugin);
        if (old == null) {
            placements.putIfAbsent(plugin.id(), new Placement(++lastOrder, 0, ""));
        }
        return old;
    }

    /** Notes the location under which another bundle has installed a plugin. */
    public void locate(String pluginId, String location) {
        Placement old = placements.getOrDefault(pluginId, Placement.NONE);
        placements.put(pluginId, new Placement(old.order(), old.startLevel(), location));
    }

    /** Gives a plugin the place of one that it replaces under another id. */
    public void succeed(String pluginId, String predecessorId) {
        placements.put(pluginId, placements.getOrDefault(predecessorId, Placement.NONE));
        if (stopped.contains(predecessorId)) {
            stop(pluginId);
        }
        remove(predecessorId);
    }

    /** Returns the placements, among which may be those of plugins that are gone. */
    public Map<String, Placement> placements() {
        return Collections.unmodifiableMap(placements);
    }

    /** Adds a plugin in its own right. */
    public void put(Plugin plugin) {
        add(plugin);
        broughtBy.remove(plugin.id());
        arrived.add(plugin.id());
    }

    /** Ends the edit, and notes which jars have come together. */
    public void finish() throws IOException {
        boolean shared = false;
        arrived.retainAll(plugins.keySet());
        arrived.removeAll(broughtBy.keySet());
        for (String id : arrived.size() > 1 ? arrived : Set.<String>of()) {
            Plugin plugin = requireNonNull(plugins.get(id));
            shared = shared
                    || plugin.library()
                    || Jars.lends(plugin, Jars.reader(Jars.headers(blobs.file(plugin.sha()))));
        }
        together = Companions.after(together, base.plugins(), plugins, shared ? arrived : Set.of());
    }

    public void put(Feature feature) {
        features.put(feature.name(), feature);
    }

    /** Takes a feature out with its defaults. Its bundles stay until they are found to be needless. */
    public void removeFeature(String name) {
        features.remove(name);
        sources.keySet().removeIf(slot -> slot.feature().equals(name));
        release(Feature.user(name));
    }

    /** Gives a plugin a start level, or under one of {@link Placement}'s ids, the framework. */
    public void level(String id, int startLevel) {
        placements.put(id, placements.getOrDefault(id, Placement.NONE).atLevel(startLevel));
    }

    /** Adds a plugin as another's dependency. One that is there in its own right stays so. */
    public void bring(Plugin dependency, String userId) {
        if (add(dependency) == null || broughtBy.containsKey(dependency.id())) {
            addUsers(dependency.id(), Set.of(userId));
        }
    }

    /**
     * Puts another build or version in a plugin's place. If that came as a dependency, this is one of the same plugins,
     * and it has the dependencies that that had.
     */
    public void replace(String pluginId, Plugin successor) {
        Set<String> users = broughtBy.get(pluginId);
        boolean present = plugins.containsKey(successor.id()) && !successor.id().equals(pluginId);
        add(successor);
        if (!successor.id().equals(pluginId)) {
            List<String> dependencies = broughtBy.keySet().stream()
                    .filter(id -> requireNonNull(broughtBy.get(id)).contains(pluginId))
                    .toList();
            succeed(successor.id(), pluginId);
            dependencies.forEach(id -> addUsers(id, Set.of(successor.id())));
        }
        if (users == null) {
            broughtBy.remove(successor.id());
        } else if (!present || broughtBy.containsKey(successor.id())) {
            addUsers(successor.id(), users);
        }
    }

    private void addUsers(String pluginId, Set<String> more) {
        Set<String> users = new TreeSet<>(broughtBy.getOrDefault(pluginId, Set.of()));
        users.addAll(more);
        broughtBy.put(pluginId, users);
    }

    /** Forgets which dependencies came for a plugin. */
    public void release(String userId) {
        broughtBy.replaceAll((id, users) ->
                users.stream().filter(user -> !user.equals(userId)).collect(Collectors.toCollection(TreeSet::new)));
    }

    public void put(Source source) {
        sources.put(source.slot(), source);
    }

    /** Follows the watched jars of a plugin, null if none is left. They lie below the fleet's, as settings files do. */
    public void follow(String pluginId, @Nullable Plugin watchedJar) {
        if (fleet.plugins().containsKey(pluginId)) {
            fleet = fleet.displacing(pluginId, watchedJar);
        } else if (watchedJar == null) {
            remove(pluginId);
        } else {
            put(watchedJar);
        }
    }

    /** Notes what the server has taken from its fleet. */
    public void put(FleetShare share) {
        fleet = share;
    }

    public void remove(String pluginId) {
        if (pluginId.equals(FleetShare.PLUGIN)) {
            // Nothing else could take the fleet's settings away afterwards. Its plugins stay, as the server's own.
            sources.keySet().removeIf(Slot::fleet);
            fleet = FleetShare.NONE;
        }
        plugins.remove(pluginId);
        broughtBy.remove(pluginId);
        release(pluginId);
        stopped.remove(pluginId);
    }

    public void remove(Slot slot) {
        sources.remove(slot);
    }

    public void stop(String pluginId) {
        stopped.add(pluginId);
    }

    /** Starts a plugin that is stopped, or tries one again that has failed. */
    public void start(String pluginId) {
        stopped.remove(pluginId);
        started.add(pluginId);
        retry(pluginId);
    }

    /** Tries a plugin again if it has failed, and makes its faults count against this change. */
    public void retry(String pluginId) {
        retried.add(pluginId);
    }

    public void assign(String pid, Assignment assignment) {
        unassign(pid, assignment.key());
        assignments.merge(
                pid,
                List.of(assignment),
                (old, added) -> Stream.concat(old.stream(), added.stream())
                        .sorted(Comparator.comparing(Assignment::key))
                        .toList());
    }

    /** Takes back what has been set for a key, and what bundles have written for it. */
    public void unassign(String pid, String key) {
        named.merge(pid, write -> write.isNamedBy(key), Predicate::or);
        assignments.computeIfPresent(pid, (same, old) -> {
            List<Assignment> rest = old.stream().filter(kept -> !kept.sets(key)).toList();
            return rest.isEmpty() ? null : rest;
        });
    }

    /** Has a PID worked out again, since a file that it refers to has changed. */
    public void reread(String pid) {
        stale.add(pid);
    }

    /** Has {@code ${file:}} read in the release that some links lead to, if this draft goes live. */
    public void turn(Links turned) {
        links = turned;
    }

    /** Returns the watched files, for the watcher to edit. */
    public Map<String, WatchedFile> watched() {
        return watched;
    }

    /** Returns the ids of the plugins that an operator has asked to run. */
    public Set<String> started() {
        return started;
    }

    public Set<String> retried() {
        return retried;
    }

    /** Returns the stamps of the bundles' writes that are beaten, as far as {@link #settings} has found. */
    public Set<Long> beatenWrites() {
        return Collections.unmodifiableSet(beatenWrites);
    }

    /**
     * Returns the settings that it makes, at the cost of how they differ from some others. The later word wins: a
     * bundle's write is beaten from now on if this draft names its key, or edits the value that it was written over. One
     * whose value differs for another reason, such as the active profiles, only rests for as long as that is so.
     *
     * @param writes by PID
     */
    public Settings settings(Settings similar, Map<String, List<Write>> writes) {
        named.forEach((pid, which) -> writes.getOrDefault(pid, List.of()).stream()
                .filter(write -> which.test(write) && !write.isDefault())
                .forEach(write -> beatenWrites.add(write.stamp())));
        return new WritesInForce(base, content(), writes, beatenWrites)
                .settings(links == null ? similar : similar.through(links), stale, blobs);
    }

    /** Returns a view, which is the final content once the proposal is done with this draft. */
    public Content content() {
        return new Content(
                Collections.unmodifiableMap(plugins),
                Collections.unmodifiableSet(stopped),
                Collections.unmodifiableMap(sources),
                Collections.unmodifiableMap(assignments),
                Collections.unmodifiableMap(broughtBy),
                together,
                Collections.unmodifiableMap(features),
                fleet);
    }
}
