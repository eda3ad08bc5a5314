package dev.graft.runtime.plan;

import static java.util.Objects.requireNonNull;

import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What runs before a change, as the planner sees it.
 *
 * @param versions by id; a plugin that could not be installed or resolved has none
 * @param failed by id, the plugins that do not run though they should
 */
public record Deployment(Revision revision, Map<String, Version> versions, Map<String, Fault> failed) {
    /**
     * One installed version.
     *
     * @param running whether it is started, and has not been halted since
     * @param keeps whether it shares objects with its successor, which may hold those of libraries
     * @param wires by id, the live plugins that it is wired to, and for each whether it cannot do without it
     */
    public record Version(
            Plugin plugin,
            VersionState state,
            boolean running,
            boolean keeps,
            SwapTraits traits,
            Map<String, Boolean> wires) {}

    /** Returns the ids of the plugins that are wired to one, with or without those that could do without it. */
    Stream<String> users(String id, boolean optionalToo) {
        return versions.entrySet().stream()
                .filter(user -> user.getValue().wires().containsKey(id)
                        && (optionalToo || user.getValue().wires().getOrDefault(id, false)))
                .map(Map.Entry::getKey);
    }

    /** Returns the id of a plugin, and those of all whose classes it can reach. */
    Set<String> needs(String id) {
        return closure(List.of(id), user -> version(user).wires().keySet().stream());
    }

    Version version(String id) {
        return requireNonNull(versions.get(id));
    }

    static SortedSet<String> closure(Collection<String> start, Function<String, Stream<String>> next) {
        SortedSet<String> found = new TreeSet<>();
        for (Deque<String> open = new ArrayDeque<>(start); !open.isEmpty(); ) {
            String id = open.remove();
            if (found.add(id)) {
                next.apply(id).forEach(open::add);
            }
        }
        return found;
    }
}
