package dev.graft.store.revision;

import static java.util.stream.Collectors.toSet;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Lays bundles' writes over the settings of a draft, and finds those that its edits beat.
 *
 * @param writes by PID
 * @param beaten the stamps of the beaten writes, which it adds to
 */
record WritesInForce(Content base, Content next, Map<String, List<Write>> writes, Set<Long> beaten) {
    Settings settings(Settings similar, Set<String> stale, Blobs blobs) {
        Set<Long> resting = new HashSet<>();
        while (true) {
            Settings settings = similar.next(next.sources().values(), assignments(resting), stale, blobs::read);
            int known = beaten.size() + resting.size();
            for (String pid : settings.changed()) {
                Effective effective = settings.of(pid);
                List<Write> covered = writes.getOrDefault(pid, List.of()).stream()
                        .filter(write -> !beaten.contains(write.stamp()) && !write.liesOver(effective.supplied()))
                        .toList();
                // Settings that cannot be had for now are no word of an operator's.
                boolean edited = !covered.isEmpty() && effective.problems().isEmpty() && isEdited(pid);
                covered.forEach(
                        write -> (edited && !write.isDefault() && !wasResting(write, pid, similar) ? beaten : resting)
                                .add(write.stamp()));
            }
            if (beaten.size() + resting.size() == known) {
                return settings;
            }
        }
    }

    private Map<String, List<Assignment>> assignments(Set<Long> resting) {
        Map<String, List<Assignment>> assigned = new HashMap<>(next.assignments());
        writes.forEach((pid, all) -> assigned.put(
                pid,
                Stream.concat(
                                assigned.getOrDefault(pid, List.of()).stream(),
                                all.stream()
                                        .filter(write ->
                                                !beaten.contains(write.stamp()) && !resting.contains(write.stamp()))
                                        .map(Write::value))
                        .toList()));
        assigned.values().removeIf(List::isEmpty);
        return assigned;
    }

    private static boolean wasResting(Write write, String pid, Settings before) {
        return before.pids().contains(pid) && !write.liesOver(before.of(pid).supplied());
    }

    private boolean isEdited(String pid) {
        Function<Content, Set<Source>> own = content -> content.sources().values().stream()
                .filter(source -> source.pids().contains(pid))
                .collect(toSet());
        return !own.apply(next).equals(own.apply(base))
                || !Objects.equals(
                        next.assignments().get(pid),
                        base.withoutWrites().assignments().get(pid));
    }
}
