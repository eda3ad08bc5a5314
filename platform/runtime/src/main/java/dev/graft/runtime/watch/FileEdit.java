package dev.graft.runtime.watch;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.settings.layers.Links;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Changed files that go live together or not at all.
 *
 * @param key stays the same while the files' content changes
 * @param present by path
 * @param gone the files that have been deleted
 * @param reread for a PID that refers to a file which has changed, the content of its files
 * @param whole present if it is all that differs in the folders
 * @param undone why it stands rejected though it has been live; empty if it does not
 */
record FileEdit(
        String key,
        Map<String, InputFile> present,
        List<WatchedFile> gone,
        Map<String, Map<Path, Optional<String>>> reread,
        Optional<Whole> whole,
        String undone) {
    /**
     * What else belongs to all that differs.
     *
     * @param turned the links to go by from then on, if they are not the live ones
     * @param problems why it is not known what a folder holds
     */
    record Whole(Optional<Links> turned, List<String> problems) {}

    FileEdit(
            String key,
            Map<String, InputFile> present,
            List<WatchedFile> gone,
            Map<String, Map<Path, Optional<String>>> reread) {
        this(key, present, gone, reread, Optional.empty(), "");
    }

    FileEdit undone(String reason) {
        return new FileEdit(key, present, gone, reread, whole, reason);
    }

    Optional<Links> turned() {
        return whole.flatMap(Whole::turned);
    }

    /** Returns a value that differs exactly when the files do. */
    Object fingerprint() {
        return List.of(
                present.entrySet().stream()
                        .map(file -> file.getKey()
                                + file.getValue().sha()
                                + file.getValue().problem())
                        .toList(),
                gone,
                reread,
                whole,
                undone);
    }

    String subject() {
        return Stream.of(
                        turned().stream().map(links -> "the turned link"),
                        present.keySet().stream(),
                        gone.stream().map(file -> "deleting " + file.path()),
                        reread.keySet().stream().map(pid -> "a file that " + pid + " refers to"))
                .flatMap(Function.identity())
                .collect(joining(", "));
    }

    Set<String> plugins() {
        return Stream.concat(
                        present.values().stream().map(InputFile::plugin),
                        gone.stream().map(WatchedFile::plugin))
                .flatMap(Stream::ofNullable)
                .map(Plugin::id)
                .collect(toSet());
    }

    Set<String> pids() {
        Set<String> pids = rewrittenPids();
        pids.addAll(reread.keySet());
        return pids;
    }

    /** Returns the PIDs whose files change, and not only a file that they refer to. */
    Set<String> rewrittenPids() {
        Set<String> pids = new HashSet<>();
        sources().forEach(source -> pids.addAll(source.pids()));
        gone.forEach(file -> WatchedFile.slot(file.path()).ifPresent(slot -> pids.add(slot.pid())));
        return pids;
    }

    Stream<Source> sources() {
        return present.values().stream().flatMap(input -> Stream.ofNullable(input.source()));
    }

    boolean isBlamed(Rejection rejection) {
        return rejection.faults().stream()
                .anyMatch(fault -> plugins().contains(fault.plugin()) || !Collections.disjoint(pids(), fault.pids()));
    }

    /** Returns what is wrong with the files whatever else is live. */
    List<Fault> faults() {
        List<Fault> faults = new ArrayList<>();
        if (!undone.isEmpty()) {
            faults.add(Fault.of(undone));
        }
        whole.ifPresent(all -> all.problems().forEach(problem -> faults.add(Fault.of(problem))));
        Map<Slot, String> filled = new HashMap<>();
        present.forEach((path, input) -> {
            Source source = input.source();
            String other = source == null ? null : filled.put(source.slot(), path);
            if (source != null && other != null) {
                faults.add(
                        Fault.of(path + ": " + Settings.twoFiles(source.slot().pid(), other)));
            }
            if (!input.problem().isEmpty()) {
                faults.add(Fault.of(input.problem()));
            }
        });
        return faults;
    }

    void apply(Draft draft) throws IOException {
        if (!faults().isEmpty()) {
            throw new Rejection(faults());
        }
        Map<String, WatchedFile> watched = draft.watched();
        present.keySet().forEach(draft.undone()::remove);
        gone.forEach(file -> draft.undone().remove(file.path()));
        Set<String> names = Stream.of(
                        present.values().stream().map(InputFile::plugin),
                        present.keySet().stream()
                                .flatMap(path -> Stream.ofNullable(watched.get(path)))
                                .map(WatchedFile::plugin),
                        gone.stream().map(WatchedFile::plugin))
                .flatMap(plugins -> plugins.flatMap(Stream::ofNullable))
                .map(Plugin::name)
                .collect(toSet());
        Map<String, Plugin> before = highestVersions(watched, names);
        for (WatchedFile file : gone) {
            watched.remove(file.path());
            WatchedFile.slot(file.path()).ifPresent(draft::remove);
        }
        for (Map.Entry<String, InputFile> file : present.entrySet()) {
            InputFile input = file.getValue();
            input.store(draft);
            watched.remove(file.getKey());
            watched.put(file.getKey(), new WatchedFile(file.getKey(), input.sha(), input.plugin()));
        }
        sources().forEach(draft::put);
        reread.keySet().forEach(draft::reread);
        turned().ifPresent(draft::turn);
        Map<String, Plugin> after = highestVersions(watched, names);
        before.keySet().stream().filter(id -> !after.containsKey(id)).forEach(id -> draft.follow(id, null));
        after.values().stream()
                .filter(plugin -> !plugin.equals(before.get(plugin.id())))
                .forEach(plugin -> draft.follow(plugin.id(), plugin));
    }

    private static Map<String, Plugin> highestVersions(Map<String, WatchedFile> watched, Set<String> names) {
        return names.isEmpty()
                ? Map.of()
                : WatchedFile.highestVersions(watched.values().stream()
                        .filter(file -> file.plugin() != null
                                && names.contains(file.plugin().name()))
                        .toList());
    }
}
