package dev.graft.store.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.UndoneFile;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Version;

class JournalTest {
    @TempDir
    Path data;

    private Journal open() {
        return new Journal(new Storage(Disk.LOCAL), data, data, Blobs.Spares.NONE);
    }

    private static Revision revision(long number, Content content, Map<String, WatchedFile> watched) {
        return new Revision(
                number,
                Instant.EPOCH,
                "",
                "",
                content,
                watched,
                Set.of(),
                Map.of(),
                Map.of(),
                Set.of(),
                Map.of(),
                Set.of(),
                Map.of());
    }

    private static String text(Random random) {
        return random.ints(random.nextInt(12), 0, 0xD000)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }

    @Test
    void readsBackWhateverRevisionWasCommitted() throws IOException {
        Random random = new Random(1);
        Journal journal = open();
        for (int number = 1; number <= 50; number++) {
            Draft draft = new Draft(journal.last(), journal.blobs());
            Plugin plugin = new Plugin(
                    "p" + random.nextInt(5), new Version(number, 0, 0, "q"), "sha" + number, random.nextBoolean());
            draft.bring(plugin, text(random));
            draft.stop(plugin.id());
            String path = List.of("a.ini", "profiles/p/b~c.yaml", "a.keys/k").get(random.nextInt(3));
            draft.put(new Source(Slot.of(path).orElseThrow(), path, "sha", text(random)));
            if (random.nextBoolean()) {
                draft.put(new Source(Slot.of(path).orElseThrow().inFleet(), path, "fleet's", ""));
                draft.put(new FleetShare(text(random), number, Map.of(plugin.id(), plugin), Map.of()));
                draft.follow(plugin.id(), random.nextBoolean() ? plugin : null);
            }
            draft.assign(
                    text(random), new Assignment(text(random), List.of(text(random)), Assignment.TEXT, text(random)));
            draft.watched().put(path, new WatchedFile(path, "sha", random.nextBoolean() ? plugin : null));
            Revision revision = new Revision(
                    number,
                    Instant.now(),
                    text(random),
                    text(random),
                    draft.content(),
                    draft.watched(),
                    Set.of(text(random)),
                    Map.of(plugin.id(), Set.of(text(random))),
                    Map.of(plugin.id(), Set.of(text(random))),
                    Set.of(text(random)),
                    Map.of(plugin.id(), new Placement(number, random.nextInt(5), text(random))),
                    Set.of(random.nextLong()),
                    Map.of(text(random), new UndoneFile(text(random), text(random))));
            journal.commit(revision);
            assertThat(open().last()).isEqualTo(revision);
        }
    }

    @Test
    void passesOverWhatACrashLeftAndADamagedRevisionWhoseNumberItDoesNotReuse() throws IOException {
        Journal journal = open();
        journal.commit(revision(1, Content.EMPTY, Map.of()));
        Path partial = Files.writeString(data.resolve("revisions/.123.partial"), "{\"number\": 2");
        assertThat(journal.last().number()).isEqualTo(1);
        journal.prune(2, 1);
        assertThat(partial).doesNotExist();

        Files.writeString(data.resolve("revisions/00000002.json"), "{\"number\": 2");
        assertThat(journal.last().number()).isEqualTo(1);
        assertThat(journal.nextNumber()).isEqualTo(3);
        assertThat(journal.problems()).singleElement().asString().contains("00000002.json is damaged");
    }

    @Test
    void takesNoFlippedBitOfARevisionForAnotherRevision() throws IOException {
        Draft draft = new Draft(Revision.NONE, open().blobs());
        draft.assign("shop", new Assignment("size", List.of("3"), Assignment.TEXT, ""));
        Revision revision = revision(1, draft.content(), Map.of());
        open().commit(revision);
        Path file = data.resolve("revisions/00000001.json");
        byte[] sound = Files.readAllBytes(file);
        for (int bit = 0; bit < sound.length * 8; bit++) {
            byte[] flipped = sound.clone();
            flipped[bit / 8] ^= (byte) (1 << bit % 8);
            Files.write(file, flipped);
            assertThat(open().last()).as("bit %s", bit).isIn(revision, Revision.NONE);
        }
    }

    @Test
    void deletesNoBlobWhileAKeptRevisionIsDamaged() throws IOException {
        Journal journal = open();
        String sha = journal.blobs().put("only revision 1 needs this");
        journal.commit(revision(1, Content.EMPTY, Map.of("a", new WatchedFile("a", sha, null))));
        journal.commit(revision(2, Content.EMPTY, Map.of()));
        Files.writeString(data.resolve("revisions/00000001.json"), "");

        journal = open();
        journal.prune(2, journal.last().number());
        assertThat(journal.blobs().holds(sha)).isTrue();

        journal.commit(revision(3, Content.EMPTY, Map.of()));
        journal.prune(2, 3);
        assertThat(journal.blobs().holds(sha)).isFalse();
        assertThat(journal.problems()).isEmpty();
    }

    @Test
    void writesLittleForASmallChangeOfALargeRevisionAndKeepsWhatItNeeds() throws IOException {
        Random random = new Random(2);
        Journal journal = open();
        Revision revision = Revision.NONE;
        for (int number = 1; number <= 40; number++) {
            if (number % 7 == 0) {
                journal = open();
                revision = journal.last();
            }
            Draft draft = new Draft(revision, journal.blobs());
            for (int edits = number == 1 ? 500 : 3; edits > 0; edits--) {
                String name = "p" + random.nextInt(500);
                String sha = "sha" + random.nextInt(2);
                Source source = new Source(Slot.of(name + ".ini").orElseThrow(), name + ".ini", sha, "");
                draft.watched().remove(name);
                draft.remove(name);
                draft.remove(source.slot());
                if (random.nextInt(4) > 0) {
                    draft.put(new Plugin(name, Version.emptyVersion, sha, false));
                    draft.put(source);
                    draft.watched().put(name, new WatchedFile(name, sha, null));
                }
            }
            Revision before = revision;
            revision = revision(number, draft.content(), draft.watched());
            journal.commit(revision);
            journal.prune(2, number);

            Journal reopened = open();
            assertThat(reopened.last()).isEqualTo(revision);
            assertThat(reopened.last().watched().keySet())
                    .containsExactlyElementsOf(revision.watched().keySet());
            assertThat(reopened.find(number - 1).orElse(Revision.NONE)).isEqualTo(before);
            assertThat(Files.size(data.resolve("revisions/%08d.json".formatted(number))))
                    .isLessThan(12_000);
            assertThat(data.resolve("store").toFile().list()).hasSizeBetween(1, 2);
        }
    }
}
