package dev.graft.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The data folder as a whole: its format version, whose it is, and whether a server is using it. */
public record DataFolder(Path path) {
    private static final int FORMAT = 1;
    private static final int ROOT = 0;

    /** Makes the folder if there is none, and refuses one that is another user's or a newer Graft's. */
    void prepare() throws IOException, LaunchException {
        boolean formatted = isFormatted();
        int user = ProcessIdentity.userId();
        requireOwner(user);
        if (!formatted) {
            createDurably(path);
            if (ownerId(path) == user) {
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
            }
            Files.writeString(
                    path.resolve("format"), FORMAT + "\n", StandardOpenOption.CREATE, StandardOpenOption.SYNC);
        }
        createDurably(path.resolve("revisions"));
    }

    /** Tells whether the folder has been used, and refuses one that a newer Graft has written or that is not whole. */
    boolean isFormatted() throws IOException, LaunchException {
        Path file = path.resolve("format");
        String format = read(file).orElse("");
        if (!format.matches("\\d{0,9}")) {
            throw new LaunchException(file + " holds no format version; is " + path
                    + " a data folder of Graft's? If so, write " + FORMAT + " in that file");
        } else if (!format.isEmpty() && Integer.parseInt(format) > FORMAT) {
            throw new LaunchException(path + " has format " + format
                    + ", written by a newer Graft; this one reads up to format " + FORMAT);
        }
        requireRevisions();
        return !format.isEmpty();
    }

    /** A start would take the loss of that folder for an empty history, and clean out the store. */
    private void requireRevisions() throws IOException, LaunchException {
        Path revisions = path.resolve("revisions");
        if (Files.notExists(revisions) && Files.isDirectory(path.resolve("store"))) {
            try (Stream<Path> stored = Files.list(path.resolve("store"))) {
                if (stored.findAny().isPresent()) {
                    throw new LaunchException(
                            revisions
                                    + " is missing, though the store holds files; restore it from a backup, or make an empty folder of that name to give them up");
                }
            }
        }
    }

    /**
     * What one user writes here, no other can read. The server's user is the one who made the lock. Before that, root
     * goes by who owns the place, and anyone else by its permissions: a volume often belongs to root and a group.
     */
    private void requireOwner(int user) throws IOException, LaunchException {
        Path witness = path.resolve("lock");
        while (user == ROOT && Files.notExists(witness)) {
            witness = requireNonNull(witness.getParent());
        }
        if (!Files.notExists(witness) && ownerId(witness) != user) {
            String owner = Files.getOwner(witness).getName();
            throw new LaunchException(
                    "%s belongs to the user %s, whose server could not use what another user writes in %s; run this as %2$s"
                            .formatted(witness, owner, path));
        }
    }

    private static int ownerId(Path file) throws IOException {
        return (Integer) Files.getAttribute(file, "unix:uid");
    }

    /** Tells whether a server runs on this folder. Only another process can ask. */
    public boolean isServed() throws IOException {
        return DataLock.isHeldByServer(path);
    }

    /** Returns the server's URL, once it listens. */
    public Optional<String> address() throws IOException {
        return read(path.resolve("address"));
    }

    /** Returns the files of the revisions, newest first; none if this user may not read them. */
    public List<Path> revisions() throws IOException {
        try (Stream<Path> files = Files.list(path.resolve("revisions"))) {
            return files.filter(file -> file.getFileName().toString().matches("\\d+\\.json"))
                    .sorted(Comparator.reverseOrder())
                    .toList();
        } catch (NoSuchFileException | AccessDeniedException none) {
            return List.of();
        }
    }

    public String token() throws IOException {
        return new String(Files.readAllBytes(path.resolve("token")), UTF_8).strip();
    }

    /** Returns a small file's text, or nothing if there is no such file. */
    static Optional<String> read(Path file) throws IOException {
        try {
            return Optional.of(new String(Files.readAllBytes(file), UTF_8).strip());
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        }
    }

    /** Makes a folder and those above it, so that a power cut does not take them with what was synced in them. */
    static void createDurably(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Path parent = requireNonNull(folder.getParent());
            createDurably(parent);
            Files.createDirectories(folder);
            try (FileChannel entries = FileChannel.open(parent)) {
                entries.force(true);
            }
        }
    }

    /** Deletes a tree. It follows no link, since those in the cache of 1.0.0 lead into the workspaces. */
    static void delete(Path tree) throws IOException {
        if (!Files.notExists(tree, LinkOption.NOFOLLOW_LINKS)) {
            try (Stream<Path> all = Files.walk(tree)) {
                for (Path entry : all.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(entry);
                }
            }
        }
    }
}
