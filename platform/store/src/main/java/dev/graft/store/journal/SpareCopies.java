package dev.graft.store.journal;

import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the files in the watched folders that have the content of a damaged blob, whatever they are called. */
public final class SpareCopies implements Blobs.Spares {
    private static final int DEEPEST = 4;

    private final List<Path> folders;
    // If the whole store is lost, each blob is looked for in turn.
    private final Map<List<Object>, String> hashes = new HashMap<>();

    public SpareCopies(List<Path> folders) {
        this.folders = folders;
    }

    @Override
    public synchronized Optional<Path> find(String sha) {
        Map<List<Object>, String> seen = new HashMap<>();
        Map<String, Path> byHash = new HashMap<>();
        folders.forEach(folder -> visit(folder, 0, seen, byHash));
        hashes.clear();
        hashes.putAll(seen);
        return Optional.ofNullable(byHash.get(sha));
    }

    private void visit(Path entry, int depth, Map<List<Object>, String> seen, Map<String, Path> byHash) {
        try {
            BasicFileAttributes file = Files.readAttributes(entry, BasicFileAttributes.class);
            if (file.isRegularFile() && file.size() <= Jars.MAX_BYTES) {
                List<Object> stamp =
                        List.of(entry, file.size(), file.lastModifiedTime(), String.valueOf(file.fileKey()));
                String known = hashes.get(stamp);
                String sha = known != null ? known : Sha256.of(entry);
                seen.put(stamp, sha);
                byHash.put(sha, entry);
            } else if (file.isDirectory() && depth < DEEPEST) {
                Disk.LOCAL.list(entry).forEach(name -> visit(entry.resolve(name), depth + 1, seen, byHash));
            }
        } catch (IOException noSpare) {
            // Without a spare the blob stays as it is, and is reported.
        }
    }
}
