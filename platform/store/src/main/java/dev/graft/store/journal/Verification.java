package dev.graft.store.journal;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.bind.PluginCode;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/** Reads every kept revision and all that it needs, and mends what can be mended without the loss of anything. */
public final class Verification {
    private final Journal journal;
    private final boolean repair;
    private final Map<Path, Finding> findings = new ConcurrentSkipListMap<>();
    private final Map<String, List<Long>> users = new HashMap<>();
    private final Map<String, String> labels = new HashMap<>();
    private int revisions;

    /**
     * One file that is damaged, missing or unreadable.
     *
     * @param holds the plugin or settings file that it is a copy of; empty for other files
     * @param revisions those that need it
     */
    public record Finding(Path file, String holds, String damage, List<Long> revisions, boolean repaired) {}

    /** What was read, and what is or was wrong with it. */
    public record Report(int revisions, int files, List<Finding> damaged) {}

    /** Reads a file of the data folder, and throws if it cannot be used. */
    @FunctionalInterface
    public interface Check {
        void run() throws IOException;
    }

    public Verification(Journal journal, boolean repair) {
        this.journal = journal;
        this.repair = repair;
    }

    /** Checks the revisions and the store, and then the other files, each in its own way. */
    public Report run(Map<Path, Check> others) throws IOException {
        journal.forgetBase();
        for (long number : journal.numbers()) {
            readRevision(number);
        }
        users.keySet().parallelStream().forEach(this::checkBlob);
        for (String name : journal.blobs().derivedNames()) {
            checkDerived(name);
        }
        others.forEach((file, check) -> {
            try {
                check.run();
            } catch (IOException e) {
                note(file, "", e, List.of(), false);
            }
        });
        return new Report(revisions, users.size(), List.copyOf(findings.values()));
    }

    private void readRevision(long number) {
        try {
            journal.read(number).ifPresent(file -> {
                revisions += number > 0 ? 1 : 0;
                file.blobs()
                        .distinct()
                        .forEach(sha -> users.computeIfAbsent(sha, absent -> new ArrayList<>())
                                .add(number));
                Revision revision = file.revision();
                revision.watched().values().forEach(watched -> labels.put(watched.sha(), watched.path()));
                revision.content()
                        .sources()
                        .values()
                        .forEach(source -> labels.putIfAbsent(source.sha(), source.path()));
                revision.content().plugins().values().forEach(plugin -> labels.put(plugin.sha(), plugin.toString()));
            });
        } catch (IOException e) {
            note(journal.file(number), "", e, List.of(number), false);
        }
    }

    private void checkBlob(String sha) {
        Blobs blobs = journal.blobs();
        try {
            blobs.check(sha, sha);
        } catch (IOException damage) {
            // A running server may have pruned its revisions meanwhile.
            List<Long> needing = requireNonNull(users.get(sha)).stream()
                    .filter(number -> !Files.notExists(journal.file(number)))
                    .toList();
            if (!needing.isEmpty()) {
                repair(
                        blobs.location(sha),
                        labels.getOrDefault(sha, ""),
                        damage,
                        needing,
                        () -> blobs.mend(sha, damage));
            }
        }
    }

    private void checkDerived(String name) {
        Blobs blobs = journal.blobs();
        String sha = name.split("\\.", 2)[0];
        List<Long> needing = users.get(sha);
        try {
            if (needing != null) {
                blobs.checkDerived(name);
            }
        } catch (IOException damage) {
            repair(blobs.location(name), labels.getOrDefault(sha, ""), damage, requireNonNull(needing), () -> {
                blobs.check(sha, sha);
                blobs.dropDerived(name);
            });
        }
    }

    private void repair(Path file, String holds, IOException damage, List<Long> needing, Check mending) {
        try {
            if (repair) {
                mending.run();
            }
            note(file, holds, damage, needing, repair);
        } catch (IOException e) {
            note(
                    file,
                    holds,
                    e instanceof DamagedFileException known && known.file().equals(file) ? e : damage,
                    needing,
                    false);
        }
    }

    private void note(Path suspect, String holds, IOException cause, List<Long> needing, boolean repaired) {
        Path file = cause instanceof DamagedFileException damaged ? damaged.file() : suspect;
        String damage = cause instanceof DamagedFileException damaged
                ? damaged.damage()
                : "cannot be read (" + PluginCode.reason(cause) + ")";
        findings.merge(
                file,
                new Finding(file, holds, damage, needing, repaired),
                (first, next) -> new Finding(
                        file,
                        holds,
                        damage,
                        Stream.concat(first.revisions().stream(), needing.stream())
                                .toList(),
                        repaired));
    }
}
