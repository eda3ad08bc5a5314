package dev.graft.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graft.settings.bind.PluginCode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Whole files on a {@link Disk}. A crash leaves a file's old content or its new, and only a file that is known to be
 * absent reads as absent.
 */
public final class Storage {
    private static final String PARTIAL = ".partial";

    private final Disk disk;
    private final Set<Path> unsynced = new HashSet<>();
    private final Map<Path, String> unconfirmed = new ConcurrentHashMap<>();

    /** Fills a file that is not yet in place. */
    @FunctionalInterface
    public interface Filler {
        void fill(OutputStream out) throws IOException;
    }

    public Storage(Disk disk) {
        this.disk = disk;
    }

    /** Returns a file's content, or nothing if there is no such file. */
    public Optional<InputStream> open(Path file) throws IOException {
        try {
            return Optional.of(disk.read(file));
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        }
    }

    /** Returns a file's content, or nothing if there is no such file. */
    public Optional<byte[]> read(Path file) throws IOException {
        try (InputStream in = open(file).orElse(null)) {
            return in == null ? Optional.empty() : Optional.of(in.readAllBytes());
        }
    }

    /** Returns the names in a folder; none if there is no such folder. */
    public List<String> list(Path folder) throws IOException {
        try {
            return disk.list(folder);
        } catch (NoSuchFileException absent) {
            return List.of();
        }
    }

    /** Tells whether a name is that of a file which a crash or a failed write has left behind. */
    public static boolean isPartial(String name) {
        return name.endsWith(PARTIAL);
    }

    /**
     * Writes a file that only its owner can read. If this throws, the file is as it was.
     *
     * @return whether it will outlast a power cut; if not, it is in place all the same, and among the {@link #problems}
     */
    public boolean write(Path file, String text) throws IOException {
        place(file, out -> out.write(text.getBytes(UTF_8)));
        return confirm(folder(file));
    }

    /** Writes a file, which outlasts a power cut only once its folder is {@link #sync synced}. */
    public void place(Path file, Filler filler) throws IOException {
        Path partial = file.resolveSibling(
                "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + PARTIAL);
        try {
            try (OutputStream out = create(partial)) {
                filler.fill(out);
            }
            disk.sync(partial);
            rename(partial, file);
        } catch (IOException | RuntimeException e) {
            try {
                disk.delete(partial);
            } catch (IOException leftForTheSweep) {
                e.addSuppressed(leftForTheSweep);
            }
            throw e;
        }
    }

    /**
     * Adds to the end of a file. If this throws, any part of the bytes may be there.
     *
     * @param durably whether they must outlast a power cut
     */
    public void append(Path file, byte[] bytes, boolean durably) throws IOException {
        try (OutputStream out = disk.append(file)) {
            out.write(bytes);
        }
        if (durably) {
            disk.sync(file);
            sync(folder(file));
        }
    }

    private OutputStream create(Path file) throws IOException {
        try {
            return disk.create(file);
        } catch (NoSuchFileException noFolder) {
            createFolders(folder(file));
            return disk.create(file);
        }
    }

    /** Makes a folder and those above it, if they are missing. They last once the folder is {@link #sync synced}. */
    public void createFolders(Path folder) throws IOException {
        try {
            disk.createFolder(folder);
            distrust(folder(folder));
        } catch (NoSuchFileException noParent) {
            createFolders(folder(folder));
            disk.createFolder(folder);
            distrust(folder(folder));
        } catch (FileAlreadyExistsException present) {
            // That is all that was asked for.
        }
    }

    public void rename(Path file, Path target) throws IOException {
        disk.rename(file, target);
        distrust(folder(target));
    }

    /** Deletes a file. It may be back after a power cut until its folder is {@link #sync synced}. */
    public void delete(Path file) throws IOException {
        disk.delete(file);
        distrust(folder(file));
    }

    /** Deletes a file that does no harm if it is back after a power cut. */
    public void discard(Path file) throws IOException {
        disk.delete(file);
    }

    /** Has a folder's next {@link #sync} reach the disk, as it must if an earlier process may have died before its own. */
    public synchronized void distrust(Path folder) {
        unsynced.add(folder);
    }

    /** Returns once all changes to a folder's entries, and to those that lead to it, are on the disk. */
    public synchronized void sync(Path folder) throws IOException {
        for (Path next = folder; next != null; next = next.getParent()) {
            if (unsynced.contains(next)) {
                try {
                    disk.sync(next);
                } catch (NoSuchFileException neverMade) {
                    // It has no entries to lose.
                }
                unsynced.remove(next);
            }
        }
        unconfirmed.remove(folder);
    }

    /** Syncs a folder, and tells whether that worked. If not, it is among the {@link #problems} until it does. */
    public boolean confirm(Path folder) {
        try {
            sync(folder);
            return true;
        } catch (IOException e) {
            unconfirmed.put(
                    folder,
                    "the disk has not confirmed the last write in %s, so a power cut may undo it: %s"
                            .formatted(folder, PluginCode.reason(e)));
            return false;
        }
    }

    /** Asks the disk again for the writes that it has not confirmed. */
    public void confirmAll() {
        unconfirmed.keySet().forEach(this::confirm);
    }

    public List<String> problems() {
        return List.copyOf(unconfirmed.values());
    }

    private static Path folder(Path entry) {
        return requireNonNull(entry.getParent());
    }
}
