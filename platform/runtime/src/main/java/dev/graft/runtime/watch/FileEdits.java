package dev.graft.runtime.watch;

import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.toSet;

import dev.graft.settings.layers.Links;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.WatchedFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Works out what differs between the folders and what last took effect, in units that are indivisible. */
final class FileEdits {
    private final FolderScanner.Scan scan;
    private final Map<String, FileEdit> edits = new LinkedHashMap<>();

    private FileEdits(FolderScanner.Scan scan) {
        this.scan = scan;
    }

    static List<FileEdit> between(Map<String, WatchedFile> watched, FolderScanner.Scan scan, Settings settings) {
        FileEdits found = new FileEdits(scan);
        scan.files().forEach((path, input) -> {
            WatchedFile before = watched.get(path);
            if (before == null || !before.sha().equals(input.sha())) {
                found.edit(path).present().put(path, input);
            }
        });
        watched.values().stream()
                .filter(file -> !scan.files().containsKey(file.path())
                        && folderAbove(scan.unseen(), file.path()).isEmpty())
                .forEach(found::addDeletion);
        found.addFilesOfSameSlot();
        found.addReferences(settings);
        return List.copyOf(found.edits.values());
    }

    /** Returns the edits as one. A turned link is an edit even if no file differs. */
    static List<FileEdit> asOne(
            List<FileEdit> edits, Map<String, WatchedFile> watched, FolderScanner.Scan scan, Links live) {
        Optional<Links> turned = Optional.of(scan.links()).filter(not(live::equals));
        if (edits.isEmpty() && turned.isEmpty()) {
            return edits;
        }
        Map<String, InputFile> present = new TreeMap<>();
        Map<String, Map<Path, Optional<String>>> reread = new TreeMap<>();
        for (FileEdit edit : edits) {
            present.putAll(edit.present());
            reread.putAll(edit.reread());
        }
        List<WatchedFile> gone =
                edits.stream().flatMap(edit -> edit.gone().stream()).distinct().toList();
        // Taking a folder's files for unchanged would pair them with those of another release.
        List<String> problems = !scan.problems().isEmpty()
                ? List.copyOf(scan.problems())
                : scan.unseen().stream()
                        .filter(folder -> watched.keySet().stream().anyMatch(path -> path.startsWith(folder + "/")))
                        .sorted()
                        .map(folder -> folder + "/ is missing; to remove its files, leave an empty folder")
                        .toList();
        return List.of(
                new FileEdit("all", present, gone, reread, Optional.of(new FileEdit.Whole(turned, problems)), ""));
    }

    private FileEdit edit(String path) {
        String key = folderAbove(scan.mounts(), path)
                .or(() -> WatchedFile.slot(path).map(Slot::toString))
                .orElse(path);
        return edits.computeIfAbsent(key, absent -> new FileEdit(key, new TreeMap<>(), new ArrayList<>(), Map.of()));
    }

    private static Optional<String> folderAbove(Set<String> folders, String path) {
        return folders.stream().filter(folder -> path.startsWith(folder + "/")).findFirst();
    }

    /** A jar deleted for another of the same plugin goes with that one, so a bad successor leaves the old running. */
    private void addDeletion(WatchedFile file) {
        Plugin plugin = file.plugin();
        List<FileEdit> successors = edits.values().stream()
                .filter(edit -> plugin != null
                        && edit.present().entrySet().stream().anyMatch(other -> {
                            Plugin next = other.getValue().plugin();
                            // A jar that cannot be read has only its file name to say which plugin it is.
                            return next != null
                                    ? next.name().equals(plugin.name())
                                    : stem(other.getKey()).equals(stem(file.path()));
                        }))
                .toList();
        (successors.isEmpty() ? List.of(edit(file.path())) : successors)
                .forEach(edit -> edit.gone().add(file));
    }

    private static String stem(String path) {
        return path.replaceFirst("([-_.]?v?\\d.*)?\\.(?i:jar)$", "");
    }

    /** Adds the unchanged files that fill the same slot as a changed one, so that the edit can name both. */
    private void addFilesOfSameSlot() {
        Set<Slot> touched = edits.values().stream()
                .flatMap(FileEdit::sources)
                .map(Source::slot)
                .collect(toSet());
        scan.files().forEach((path, input) -> {
            if (input.source() != null && touched.contains(input.source().slot())) {
                edit(path).present().put(path, input);
            }
        });
    }

    private void addReferences(Settings settings) {
        for (String pid : settings.pids()) {
            Map<Path, Optional<String>> files = settings.of(pid).files();
            Map<Path, Optional<String>> now = files.isEmpty() ? files : contents(files.keySet(), scan.links());
            if (!now.equals(files)) {
                edits.put("ref " + pid, new FileEdit("ref " + pid, Map.of(), List.of(), Map.of(pid, now)));
            }
        }
    }

    static Map<Path, Optional<String>> contents(Set<Path> files, Links links) {
        return files.stream().collect(Collectors.toMap(file -> file, links::content));
    }
}
