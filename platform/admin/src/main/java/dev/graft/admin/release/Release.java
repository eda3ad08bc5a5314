package dev.graft.admin.release;

import static java.util.Objects.requireNonNull;

import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Placement;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;

/**
 * A revision apart from any server: it has no number, no folder, and nothing that is a server's own.
 *
 * @param placements by id, in the order in which the plugins were installed
 * @param secretKeys each as {@code PID/KEY}, those of its keys that a plugin has marked as secret
 * @param files all that it consists of but for the manifest, by their names in the zip
 */
record Release(
        Content content,
        Map<String, Placement> placements,
        Map<String, Set<String>> wires,
        Set<String> secretKeys,
        Map<String, Item> files) {

    /** Where the content of one entry is. */
    record Item(Path file, String sha) {
        static Item of(Path file) throws IOException {
            return new Item(file, Sha256.of(file));
        }
    }

    Item file(String name) {
        return requireNonNull(files.get(name), name);
    }
}
