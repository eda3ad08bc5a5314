package dev.graft.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.layers.Source;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The jars and settings texts of all kept revisions, each in a file named by its SHA-256 and checked against it. */
public final class Blobs {
    private static final String CHECKSUM = ".sha256";

    private final Storage storage;
    private final Path folder;
    private final List<Path> folders;
    private final Spares spares;
    private final Map<String, Path> checked = new ConcurrentHashMap<>();

    /** Finds content outside the store. */
    @FunctionalInterface
    public interface Spares {
        Spares NONE = sha -> Optional.empty();

        Optional<Path> find(String sha);
    }

    /** Makes a store that writes below {@code state}, and also reads what is below {@code data}. */
    public Blobs(Storage storage, Path data, Path state, Spares spares) {
        this.storage = storage;
        this.folder = state.resolve("store");
        this.folders = Stream.of(folder, data.resolve("store")).distinct().toList();
        this.spares = spares;
        storage.distrust(folder);
    }

    /** Stores a file, provided that it still has the content that was looked at. It takes a damaged copy's place. */
    public void put(Path file, String sha) throws IOException {
        if (!holds(sha)) {
            copy(file, sha);
        }
    }

    private synchronized Path copy(Path file, String sha) throws IOException {
        Path stored = folder.resolve(sha);
        storage.place(stored, out -> {
            if (!Sha256.copy(Files.newInputStream(file), out).equals(sha)) {
                throw new IOException(file + " changed while it was being read");
            }
        });
        checked.put(sha, stored);
        return stored;
    }

    /** Stores a text, and returns its hash. */
    public String put(String text) throws IOException {
        String sha = Sha256.of(text);
        storage.place(folder.resolve(sha), out -> out.write(text.getBytes(UTF_8)));
        return sha;
    }

    /** Tells whether the store has a sound copy. */
    public boolean holds(String sha) throws IOException {
        try {
            checked.put(sha, check(sha, sha));
            return true;
        } catch (DamagedFileException e) {
            return false;
        }
    }

    /**
     * Returns the file of a blob, which has been checked in the course of this change, and mended if need be.
     *
     * @throws DamagedFileException if there is no sound copy
     */
    public Path file(String sha) throws IOException {
        Path file = checked.get(sha);
        if (file == null) {
            try {
                file = check(sha, sha);
            } catch (DamagedFileException e) {
                file = mend(sha, e);
            }
            checked.put(sha, file);
        }
        return file;
    }

    /** Ends a change: whatever the next one needs is checked again. */
    public void forgetChecks() {
        checked.clear();
    }

    public byte[] read(Source source) throws IOException {
        return read(source.sha());
    }

    /**
     * Returns the content of a blob, which is mended first if need be.
     *
     * @throws DamagedFileException if there is no sound copy
     */
    public byte[] read(String sha) throws IOException {
        Optional<byte[]> bytes = storage.read(folder.resolve(sha));
        if (bytes.isEmpty() || !Sha256.of(bytes.get()).equals(sha)) {
            checked.remove(sha);
            Path file = file(sha);
            bytes = storage.read(file).filter(again -> Sha256.of(again).equals(sha));
        }
        return bytes.orElseThrow(() -> new IOException(folder.resolve(sha) + " changed while it was being read"));
    }

    /** Returns where a file of the store belongs. */
    public Path location(String name) {
        return folder.resolve(name);
    }

    /** Returns the file of the given name, in whichever folder it has the given hash. */
    public Path check(String name, String sha) throws IOException {
        DamagedFileException damage =
                new DamagedFileException(folders.get(folders.size() - 1).resolve(name), "is missing");
        for (Path place : folders) {
            Path file = place.resolve(name);
            Optional<InputStream> content = storage.open(file);
            if (content.isPresent() && Sha256.of(content.get()).equals(sha)) {
                return file;
            } else if (content.isPresent()) {
                damage = new DamagedFileException(file, "is damaged (it does not match its hash)");
            }
        }
        throw damage;
    }

    /** Replaces a blob by a spare, and throws if there is none. */
    public Path mend(String sha, IOException cause) throws IOException {
        Optional<Path> spare = spares.find(sha);
        if (spare.isEmpty()) {
            throw cause instanceof DamagedFileException damaged
                    ? new DamagedFileException(damaged.file(), damaged.damage() + ", and no watched folder has a copy")
                    : cause;
        }
        Path mended = copy(spare.get(), sha);
        storage.confirm(folder);
        LoggerFactory.getLogger("graft").warn("{}; it was mended from {}", cause.getMessage(), spare.get());
        return mended;
    }

    /** Returns a file that is made from a blob, and kept for as long as the blob is. A damaged one is made again. */
    public Path derived(String sha, String suffix, Storage.Filler maker) throws IOException {
        String name = sha + "." + suffix;
        try {
            return checkDerived(name);
        } catch (DamagedFileException madeAgain) {
            Path file = folder.resolve(name);
            storage.discard(folder.resolve(name + CHECKSUM));
            storage.place(file, maker);
            byte[] checksum = Sha256.of(storage.open(file).orElseThrow()).getBytes(UTF_8);
            storage.place(folder.resolve(name + CHECKSUM), out -> out.write(checksum));
            return file;
        }
    }

    public Path checkDerived(String name) throws IOException {
        for (Path place : folders) {
            Optional<byte[]> checksum = storage.read(place.resolve(name + CHECKSUM));
            if (checksum.isPresent()) {
                return check(name, new String(checksum.get(), UTF_8));
            }
        }
        throw new DamagedFileException(folder.resolve(name), "has no checksum");
    }

    /** Returns the names of the derived files that can be checked. */
    public List<String> derivedNames() throws IOException {
        Set<String> names = new TreeSet<>(storage.list(folder));
        return names.stream().filter(name -> names.contains(name + CHECKSUM)).toList();
    }

    /** Has a derived file made again when it is next needed. */
    public void dropDerived(String name) throws IOException {
        storage.discard(folder.resolve(name + CHECKSUM));
        storage.discard(folder.resolve(name));
    }

    /** Opens a blob for someone who checks it, or returns nothing if it is missing. */
    public Optional<InputStream> openUnchecked(String sha) throws IOException {
        for (Path place : folders) {
            Optional<InputStream> content = storage.open(place.resolve(sha));
            if (content.isPresent()) {
                return content;
            }
        }
        return Optional.empty();
    }

    /** Returns once all that has been stored will outlast a power cut. */
    public void sync() throws IOException {
        storage.sync(folder);
    }

    /**
     * Deletes all but the marked blobs, what a crash or a rejected change left included.
     *
     * @param revisions their folder: a deleted revision must not be back after a power cut, and miss its blobs
     */
    public synchronized void sweep(Set<String> marked, Path revisions) throws IOException {
        for (String name : storage.list(folder)) {
            if (!marked.contains(name) && !marked.contains(name.split("\\.", 2)[0])) {
                storage.sync(revisions);
                storage.discard(folder.resolve(name));
                checked.remove(name);
            }
        }
    }
}
