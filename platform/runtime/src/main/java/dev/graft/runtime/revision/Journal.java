package dev.graft.runtime.revision;

import static java.util.stream.Collectors.toSet;

import dev.graft.settings.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The kept revisions, one file each. The highest is live, so one atomic rename commits a change. */
public final class Journal {
    private static final Pattern NAME = Pattern.compile("\\d{1,18}\\.json");

    private static final int MOST_DIFFERING = 128;

    private final Path earlier;
    private final Path folder;
    private final Blobs blobs;
    private final Map<String, Long> lastUse = new HashMap<>();
    private RevisionFile.Base base = RevisionFile.Base.NONE;
    private volatile RevisionFile.Base lastRead = RevisionFile.Base.NONE;
    private boolean counted;

    /** Makes a journal that writes below {@code state}, and starts from what is below {@code data}. */
    public Journal(Path data, Path state) {
        this.earlier = data.resolve("revisions");
        this.folder = state.resolve("revisions");
        this.blobs = new Blobs(data, state);
    }

    public Blobs blobs() {
        return blobs;
    }

    /** Returns the revision to start on. */
    public Revision last() throws IOException {
        List<Long> numbers = numbers(earlier);
        if (numbers.isEmpty()) {
            return Revision.NONE;
        }
        RevisionFile last = RevisionFile.read(file(earlier, numbers.get(numbers.size() - 1)), this::base);
        base = last.base();
        return last.revision();
    }

    private RevisionFile.Base base(String sha) throws IOException {
        RevisionFile.Base known = lastRead;
        if (!known.sha().equals(sha)) {
            known = new RevisionFile.Base(sha, Inventory.read(Json.read(Files.readAllBytes(blobs.path(sha)))));
            lastRead = known;
        }
        return known;
    }

    /** Returns the numbers of the kept revisions, lowest first. */
    public List<Long> numbers() {
        return numbers(folder);
    }

    private static List<Long> numbers(Path folder) {
        return Durable.names(folder).stream()
                .filter(NAME.asMatchPredicate())
                .map(name -> Long.valueOf(name.substring(0, name.indexOf('.'))))
                .sorted()
                .toList();
    }

    public Optional<Revision> find(long number) throws IOException {
        return read(number).map(RevisionFile::revision);
    }

    private Optional<RevisionFile> read(long number) throws IOException {
        try {
            return Optional.of(RevisionFile.read(file(folder, number), this::base));
        } catch (IOException e) {
            if (e.getCause() instanceof NoSuchFileException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    public void commit(Revision revision) throws IOException {
        Inventory inventory = Inventory.of(revision);
        Inventory added = inventory.minus(base.inventory());
        Inventory dropped = base.inventory().minus(inventory);
        RevisionFile file = new RevisionFile(revision, base);
        if (added.size() + dropped.size() > MOST_DIFFERING) {
            file = new RevisionFile(
                    revision, new RevisionFile.Base(blobs.put(Json.write(inventory.json())), inventory));
            added = Inventory.EMPTY;
            dropped = Inventory.EMPTY;
        }
        Durable.write(file(folder, revision.number()), file.write(added, dropped));
        base = file.base();
        count(file);
    }

    /** Deletes all but the newest revisions, and every blob that those do not need. */
    public void prune(int keep) throws IOException {
        List<Long> numbers = numbers();
        List<Long> kept = numbers.subList(Math.max(0, numbers.size() - keep), numbers.size());
        Set<String> names = kept.stream().map(Journal::name).collect(toSet());
        for (String name : Durable.names(folder)) {
            if (!names.contains(name) && (NAME.matcher(name).matches() || name.endsWith(".partial"))) {
                Files.deleteIfExists(folder.resolve(name));
            }
        }
        if (!counted) {
            for (long number : kept) {
                read(number).ifPresent(this::count);
            }
            counted = true;
        }
        lastUse.values().removeIf(number -> kept.isEmpty() || number < kept.get(0));
        blobs.retain(lastUse.keySet());
    }

    private void count(RevisionFile file) {
        Long number = file.revision().number();
        Stream.concat(Stream.of(file.base().sha()), file.revision().blobs())
                .forEach(sha -> lastUse.merge(sha, number, Math::max));
    }

    private static Path file(Path folder, long number) {
        return folder.resolve(name(number));
    }

    private static String name(long number) {
        String digits = Long.toString(number);
        return "0".repeat(Math.max(0, 8 - digits.length())) + digits + ".json";
    }
}
