package dev.graft.store.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import dev.graft.settings.json.Json;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.Pattern;

/** The kept revisions, one file each. The highest sound one is live, so one atomic rename commits a change. */
public final class Journal {
    private static final Pattern NAME = Pattern.compile("\\d{1,18}\\.json");
    private static final int MOST_DIFFERING = 128;

    private final Storage storage;
    private final Path startFolder;
    private final Path folder;
    private final Blobs blobs;
    // The marks: the revisions that have been read or written, and for each blob the last of them that needs it.
    private final Set<Long> marked = new HashSet<>();
    private final Map<String, Long> lastUse = new HashMap<>();
    private final Map<Long, String> damaged = new ConcurrentSkipListMap<>();
    private RevisionFile.Base base = RevisionFile.Base.NONE;
    private long highest = -1;
    private volatile RevisionFile.Base lastRead = RevisionFile.Base.NONE;

    /** Makes a journal that writes below {@code state}, and starts from what is below {@code data}. */
    public Journal(Storage storage, Path data, Path state, Blobs.Spares spares) {
        this.storage = storage;
        this.startFolder = data.resolve("revisions");
        this.folder = state.resolve("revisions");
        this.blobs = new Blobs(storage, data, state, spares);
        storage.distrust(state);
        storage.distrust(folder);
    }

    public Blobs blobs() {
        return blobs;
    }

    /** Returns the revision to start on. It passes over damaged ones, but not over one that it has failed to read. */
    public Revision last() throws IOException {
        List<Long> numbers = numbers(storage.list(startFolder));
        for (int i = numbers.size() - 1; i >= 0; i--) {
            long number = numbers.get(i);
            highest = Math.max(highest, number);
            try {
                RevisionFile last = read(startFolder, number).orElseThrow(() -> new NoSuchFileException(name(number)));
                base = last.base();
                return last.revision();
            } catch (DamagedFileException e) {
                // It is among the problems now.
            }
        }
        return Revision.NONE;
    }

    /** Returns the number for the next revision, which no damaged one has either. */
    public long nextNumber() {
        return Math.max(highest, 0) + 1;
    }

    private RevisionFile.Base base(String sha) throws IOException {
        RevisionFile.Base known = lastRead;
        if (!known.sha().equals(sha)) {
            known = new RevisionFile.Base(sha, RevisionEntries.read(Json.read(blobs.read(sha))));
            lastRead = known;
        }
        return known;
    }

    /** Has the next revision that is read take its base from the disk. */
    void forgetBase() {
        lastRead = RevisionFile.Base.NONE;
    }

    /** Returns the numbers of the kept revisions, lowest first. */
    public List<Long> numbers() throws IOException {
        return numbers(storage.list(folder));
    }

    private static List<Long> numbers(List<String> names) {
        return names.stream()
                .filter(NAME.asMatchPredicate())
                .map(name -> Long.valueOf(name.substring(0, name.indexOf('.'))))
                .sorted()
                .toList();
    }

    /**
     * Returns a revision, or nothing if it is not kept.
     *
     * @throws DamagedFileException if its file is damaged, or the base that the file names
     */
    public Optional<Revision> find(long number) throws IOException {
        return read(number).map(RevisionFile::revision);
    }

    Optional<RevisionFile> read(long number) throws IOException {
        return read(folder, number);
    }

    private Optional<RevisionFile> read(Path from, long number) throws IOException {
        Path file = from.resolve(name(number));
        Optional<byte[]> bytes = storage.read(file);
        try {
            Optional<RevisionFile> read = bytes.isEmpty()
                    ? Optional.empty()
                    : Optional.of(RevisionFile.read(file, bytes.get(), number, this::base));
            damaged.remove(number);
            return read;
        } catch (DamagedFileException e) {
            damaged.put(
                    number,
                    "revision %s cannot be used: %s; restore that file from a backup, or delete %s to give the revision up"
                            .formatted(number, e.getMessage(), file));
            throw e;
        }
    }

    /** Returns what is known to be wrong with the kept revisions. */
    public List<String> problems() {
        return List.copyOf(damaged.values());
    }

    /** Stores a revision. If this throws, no start will find it. */
    public void commit(Revision revision) throws IOException {
        RevisionEntries entries = RevisionEntries.of(revision);
        RevisionEntries added = entries.minus(base.entries());
        RevisionEntries dropped = base.entries().minus(entries);
        RevisionFile file = new RevisionFile(revision, base);
        if (added.size() + dropped.size() > MOST_DIFFERING || !isSound(base)) {
            file = new RevisionFile(revision, new RevisionFile.Base(blobs.put(Json.write(entries.json())), entries));
            added = RevisionEntries.EMPTY;
            dropped = RevisionEntries.EMPTY;
        }
        blobs.sync();
        Path path = folder.resolve(name(revision.number()));
        byte[] bytes = file.write(added, dropped).getBytes(UTF_8);
        mark(file);
        storage.place(path, out -> out.write(bytes));
        try {
            storage.sync(folder);
        } catch (IOException unconfirmed) {
            if (revision.number() > highest && withdraw(path)) {
                throw unconfirmed;
            }
            // The next start will find it, so to call it rejected would be untrue.
            storage.confirm(folder);
        }
        base = file.base();
        highest = Math.max(highest, revision.number());
    }

    /** A new revision must not lean on a base that has been damaged since it was read. */
    private boolean isSound(RevisionFile.Base used) throws IOException {
        return used.sha().isEmpty() || blobs.holds(used.sha());
    }

    private boolean withdraw(Path file) {
        try {
            storage.delete(file);
        } catch (IOException staysInPlace) {
            return false;
        }
        storage.confirm(folder);
        return true;
    }

    /**
     * Deletes all but the newest revisions and the live one, and then every blob that those do not need. No blob is
     * deleted unless every kept revision has been read.
     */
    public void prune(int keep, long live) throws IOException {
        List<String> names = storage.list(folder);
        List<Long> numbers = numbers(names);
        if (live > 0 && !numbers.contains(live)) {
            throw new DamagedFileException(folder.resolve(name(live)), "is missing; the next change stores all anew");
        }
        NavigableSet<Long> kept = new TreeSet<>(numbers.subList(Math.max(0, numbers.size() - keep), numbers.size()));
        numbers.stream().filter(number -> number == live).forEach(kept::add);
        Set<String> keptNames = kept.stream().map(Journal::name).collect(toSet());
        for (String name : names) {
            if (!keptNames.contains(name) && (NAME.matcher(name).matches() || Storage.isPartial(name))) {
                storage.delete(folder.resolve(name));
            }
        }
        marked.retainAll(kept);
        damaged.keySet().retainAll(kept);
        for (long number : kept) {
            try {
                if (!marked.contains(number) || damaged.containsKey(number)) {
                    mark(read(number).orElseThrow(() -> new NoSuchFileException(name(number))));
                }
            } catch (DamagedFileException e) {
                // It is among the problems now.
            }
        }
        if (damaged.isEmpty()) {
            lastUse.values().removeIf(number -> kept.isEmpty() || number < kept.first());
            blobs.sweep(lastUse.keySet(), folder);
        }
    }

    private void mark(RevisionFile file) {
        Long number = file.revision().number();
        file.blobs().forEach(sha -> lastUse.merge(sha, number, Math::max));
        marked.add(number);
    }

    Path file(long number) {
        return folder.resolve(name(number));
    }

    private static String name(long number) {
        String digits = Long.toString(number);
        return "0".repeat(Math.max(0, 8 - digits.length())) + digits + ".json";
    }
}
