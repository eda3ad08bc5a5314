package dev.graft.launcher;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The data folder as a whole: its format version, and the lock that says whether a server is using it.
 *
 * <p>The lock has two bytes. The first keeps out a second server. The second is taken once the last server's address
 * is gone, and is the only one that clients try, so that no client makes a starting server fail.
 */
public record DataFolder(Path path) {
    private static final int FORMAT = 1;

    /** Makes the folder if there is none, and refuses one that a newer Graft has written. */
    void prepare() throws IOException, LaunchException {
        if (!Files.isDirectory(path)) {
            Files.createDirectories(path);
        }
        Path file = path.resolve("format");
        String format = Files.exists(file) ? Files.readString(file).strip() : "";
        if (format.isEmpty()) {
            if (path.getFileSystem().supportedFileAttributeViews().contains("posix")
                    && Files.getOwner(path).getName().equals(System.getProperty("user.name"))) {
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
            }
            Files.writeString(file, FORMAT + "\n", StandardOpenOption.CREATE, StandardOpenOption.SYNC);
        } else if (!format.matches("\\d{1,9}")) {
            throw new LaunchException(file + " holds no format version; is " + path + " a data folder of Graft's?");
        } else if (Integer.parseInt(format) > FORMAT) {
            throw new LaunchException("%s has format %s, written by a newer Graft; this one reads up to format %d"
                    .formatted(path, format, FORMAT));
        }
    }

    /** Takes the lock, which the operating system holds until the channel is closed or the process ends. */
    FileChannel lock() throws IOException, LaunchException {
        FileChannel channel =
                FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock(0, 1, false) == null) {
            channel.close();
            throw new LaunchException(
                    "another server is using " + path + "; stop it, or give this one its own with --graft-data");
        }
        Files.deleteIfExists(path.resolve("address"));
        channel.lock(1, 1, false);
        return channel;
    }

    public boolean isServed() throws IOException {
        try (FileChannel channel = FileChannel.open(path.resolve("lock"))) {
            return channel.tryLock(1, 1, true) == null;
        } catch (NoSuchFileException neverServed) {
            return false;
        }
    }

    /** Returns the server's URL, once it listens. */
    public Optional<String> address() throws IOException {
        Path file = path.resolve("address");
        return Files.exists(file) ? Optional.of(Files.readString(file).strip()) : Optional.empty();
    }

    /** Returns the file of the live revision, if this user may read it. */
    public Optional<Path> liveRevision() {
        File[] files = path.resolve("revisions").toFile().listFiles((folder, name) -> name.matches("\\d+\\.json"));
        return Stream.of(requireNonNullElse(files, new File[0]))
                .map(File::toPath)
                .max(Comparator.naturalOrder());
    }

    public String token() throws IOException {
        return Files.readString(path.resolve("token")).strip();
    }

    /** Deletes a tree. It follows no link, since the bundles' data folders in the cache lead to lasting storage. */
    static void delete(Path tree) throws IOException {
        if (Files.exists(tree, LinkOption.NOFOLLOW_LINKS)) {
            try (Stream<Path> all = Files.walk(tree)) {
                for (Path entry : all.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(entry);
                }
            }
        }
    }
}
