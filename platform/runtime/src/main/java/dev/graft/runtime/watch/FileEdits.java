package dev.graft.runtime.watch;

import static java.util.stream.Collectors.toSet;

import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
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
            Map<Path, Optional<String>> now = files.isEmpty() ? files : contents(files.keySet());
            if (!now.equals(files)) {
                edits.put("ref " + pid, new FileEdit("ref " + pid, Map.of(), List.of(), Map.of(pid, now)));
            }
        }
    }

    static Map<Path, Optional<String>> contents(Set<Path> files) {
        return files.stream().collect(Collectors.toMap(file -> file, Effective::content));
    }
}
