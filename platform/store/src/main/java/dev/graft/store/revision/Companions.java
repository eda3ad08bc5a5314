package dev.graft.store.revision;

import static java.util.stream.Collectors.toSet;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps track of which jars were installed together, since a plugin finds by name what lies in its companions. */
final class Companions {
    private Companions() {}

    /**
     * Returns the sets after a change. A jar that takes the place of another of its name takes over its company.
     *
     * @param arrived the ids of the jars that the change has named, if there is a library among them
     */
    static Set<Set<String>> after(
            Set<Set<String>> sets, Map<String, Plugin> before, Map<String, Plugin> after, Set<String> arrived) {
        List<Set<String>> all = Stream.concat(sets.stream(), Stream.of(arrived))
                .map(ids -> ids.stream()
                        .flatMap(id -> after.containsKey(id) ? Stream.of(id) : successors(before.get(id), after))
                        .collect(Collectors.toUnmodifiableSet()))
                .filter(ids -> ids.size() > 1)
                .toList();
        return all.stream()
                .filter(ids -> all.stream().noneMatch(other -> other.size() > ids.size() && other.containsAll(ids)))
                .collect(toSet());
    }

    private static Stream<String> successors(@Nullable Plugin gone, Map<String, Plugin> plugins) {
        return plugins.values().stream()
                .filter(plugin -> gone != null && plugin.name().equals(gone.name()))
                .max(Comparator.comparing(Plugin::version))
                .map(Plugin::id)
                .stream();
    }
}
