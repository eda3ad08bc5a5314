package dev.graft.store.revision;

import static java.util.stream.Collectors.toSet;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What a revision runs, and what a rollback brings back.
 *
 * @param plugins by id
 * @param stopped the ids of plugins that are installed but not started
 * @param assignments by PID
 * @param broughtBy for each plugin that came only as a dependency, the ids of those that it came for
 * @param together the ids of each set of jars that came in one change, if there is a library among them
 * @param features by name
 */
public record Content(
        Map<String, Plugin> plugins,
        Set<String> stopped,
        Map<Slot, Source> sources,
        Map<String, List<Assignment>> assignments,
        Map<String, Set<String>> broughtBy,
        Set<Set<String>> together,
        Map<String, Feature> features,
        FleetShare fleet) {

    public static final Content EMPTY = of(Map.of(), Set.of(), Map.of(), Map.of());

    /** Returns content that consists of plugins and files alone. */
    public static Content of(
            Map<String, Plugin> plugins,
            Set<String> stopped,
            Map<Slot, Source> sources,
            Map<String, Set<String>> broughtBy) {
        return new Content(plugins, stopped, sources, Map.of(), broughtBy, Set.of(), Map.of(), FleetShare.NONE);
    }

    /** Returns it without what bundles wrote, which 1.0.0 kept in revisions. */
    public Content withoutWrites() {
        if (assignments.values().stream().flatMap(List::stream).noneMatch(Assignment::isWritten)) {
            return this;
        }
        Map<String, List<Assignment>> set = new TreeMap<>();
        assignments.forEach((pid, all) ->
                set.put(pid, all.stream().filter(one -> !one.isWritten()).toList()));
        set.values().removeIf(List::isEmpty);
        return new Content(plugins, stopped, sources, set, broughtBy, together, features, fleet);
    }

    /** Returns the ids of the plugins that come, go, change, start or stop between this and the other. */
    public Set<String> pluginsDifferingIn(Content other) {
        return Stream.concat(plugins.keySet().stream(), other.plugins.keySet().stream())
                .filter(id -> !Objects.equals(plugins.get(id), other.plugins.get(id))
                        || stopped.contains(id) != other.stopped.contains(id))
                .collect(toSet());
    }
}
