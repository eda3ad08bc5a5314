package dev.graft.runtime.watch;

import static java.util.Objects.requireNonNull;

import dev.graft.store.revision.UndoneFile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Keeps the edits rejected whose change has failed its probation, until their files change again. */
final class UndoneFiles {
    private UndoneFiles() {}

    /** Returns by path the marks that still fit the pending edits. Files that must change together are freed together. */
    static Map<String, UndoneFile> standing(Map<String, UndoneFile> marks, List<FileEdit> pending) {
        Map<String, UndoneFile> standing = new HashMap<>();
        for (FileEdit edit : marks.isEmpty() ? List.<FileEdit>of() : pending) {
            Map<String, String> hashes = hashes(edit);
            if (hashes.entrySet().stream()
                            .allMatch(file -> marks.containsKey(file.getKey())
                                    && marks.get(file.getKey()).sha().equals(file.getValue()))
                    && (edit.reread().isEmpty() || edit.turned().isPresent())
                    && (edit.whole().isEmpty() || hashes.size() == marks.size())) {
                hashes.keySet().forEach(path -> standing.put(path, requireNonNull(marks.get(path))));
            }
        }
        return standing;
    }

    static List<FileEdit> marked(Map<String, UndoneFile> standing, List<FileEdit> pending) {
        return standing.isEmpty()
                ? pending
                : pending.stream()
                        .map(edit -> hashes(edit).keySet().stream()
                                .flatMap(path -> Stream.ofNullable(standing.get(path)))
                                .findFirst()
                                .map(mark -> edit.undone(mark.reason() + "\nit is tried again when it next changes"))
                                .orElse(edit))
                        .toList();
    }

    private static Map<String, String> hashes(FileEdit edit) {
        Map<String, String> hashes = new TreeMap<>();
        edit.gone().forEach(file -> hashes.put(file.path(), ""));
        edit.present().forEach((path, input) -> hashes.put(path, input.sha()));
        return hashes;
    }
}
