package dev.graft.runtime.server;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.access.Rights;
import dev.graft.access.Tokens;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.WatchedFolders;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Storage;
import dev.graft.store.journal.ConfigurationLog;
import dev.graft.store.journal.Journal;
import dev.graft.store.journal.Rejections;
import dev.graft.store.journal.StoredConfiguration;
import dev.graft.store.journal.Verification;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.Write;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** Fails each operation of each kind of change in turn, and cuts the power before each. */
class DiskFaultsTest {
    @TempDir
    Path home;

    private FaultyDisk disk;
    private InProcess running;
    private RunningServer server;
    private int unique;

    enum Kind {
        INSTALL,
        SWAP,
        SET,
        SAVED_FILE,
        BUNDLES_WRITE,
        BUNDLES_DELETION,
        REMOVE,
        ROLLBACK,
        DRY_RUN,
        REJECTION,
        CREATE_TOKEN,
        REVOKE_TOKEN,
        CLEAN_UP
    }

    /** A change that is ready to be made. It throws if it reports a failure. */
    private interface Attempt {
        void make() throws IOException;
    }

    /** What an operator would miss. */
    private record State(long revision, Content content, Set<String> tokens, Set<Write> writes) {}

    @BeforeEach
    void start() throws Exception {
        disk = new FaultyDisk(home.resolve("data"));
        running = new InProcess(home, disk);
        server = running.server;
    }

    @AfterEach
    void stop() {
        running.close();
    }

    private void fill() throws IOException {
        propose(set("graft", "keep-revisions", "3"));
        propose(install("resident"));
        propose(settings("resident", "colour = red"));
        propose(install("swapped"));
        configuration().update(FrameworkUtil.asDictionary(Map.of("count", 0)));
    }

    private void propose(Proposal.Edit edit) {
        propose(Proposal.Mode.STRICT, edit);
    }

    private void propose(Proposal.Mode mode, Proposal.Edit edit) {
        try {
            server.changes().propose(new Proposal("test", mode, edit));
        } catch (Rejection e) {
            server.rejections()
                    .add("test", "the change", e, server.live().revision().number());
            throw e;
        }
    }

    private static Proposal.Edit set(String pid, String key, String value) {
        return draft -> draft.assign(pid, new Assignment(key, List.of(value), Assignment.TEXT, ""));
    }

    private Proposal.Edit install(String name) throws IOException {
        InputFile jar = InputFile.jar(
                Files.write(home.resolve(++unique + ".jar"), InProcess.plugin(name, unique)), name, sha -> null);
        return draft -> {
            jar.store(draft);
            draft.put(jar.plugin());
        };
    }

    private Proposal.Edit settings(String pid, String text) throws IOException {
        Source place = new Source(Slot.of(pid + ".ini").orElseThrow(), pid + ".ini", "", "");
        InputFile file = InputFile.settings(
                Files.writeString(home.resolve(++unique + ".ini"), text + "\n; " + unique), pid, place);
        return draft -> {
            file.store(draft);
            draft.put(file.source());
        };
    }

    private Attempt prepare(Kind kind) throws IOException {
        Rights rights = new Rights("token" + ++unique, Rights.Role.VIEWER, List.of());
        return switch (kind) {
            case INSTALL -> {
                propose(draft -> draft.remove("visitor"));
                yield proposing(install("visitor"));
            }
            case SWAP -> proposing(install("swapped"));
            case SET -> proposing(set("resident", "size", Integer.toString(unique)));
            case SAVED_FILE -> this::saveFile;
            case BUNDLES_WRITE -> {
                Configuration configuration = configuration();
                yield () -> configuration.update(FrameworkUtil.asDictionary(Map.of("count", ++unique)));
            }
            case BUNDLES_DELETION -> {
                Configuration configuration = configuration();
                configuration.update(FrameworkUtil.asDictionary(Map.of("count", ++unique)));
                yield configuration::delete;
            }
            case REMOVE -> {
                propose(install("visitor"));
                yield proposing(draft -> draft.remove("visitor"));
            }
            case ROLLBACK -> {
                long goal = server.live().revision().number();
                Proposal.Edit jar = install("swapped");
                Proposal.Edit file = settings("resident", "colour = " + unique);
                propose(draft -> {
                    jar.apply(draft);
                    file.apply(draft);
                });
                yield proposing(
                        draft -> draft.restore(server.journal().find(goal).orElseThrow()));
            }
            case DRY_RUN -> {
                Proposal.Edit jar = install("swapped");
                yield () -> propose(Proposal.Mode.DRY_RUN, jar);
            }
            case REJECTION -> proposing(settings("resident", "[open"));
            case CREATE_TOKEN ->
                () -> assertThat(server.tokens().create(rights)).isPresent();
            case REVOKE_TOKEN -> {
                server.tokens().create(rights);
                yield () -> server.tokens().revoke(rights.name());
            }
            case CLEAN_UP -> {
                propose(set("graft", "keep-revisions", "6"));
                for (int i = 0; i < 3; i++) {
                    propose(settings("resident", "colour = " + unique));
                }
                yield proposing(set("graft", "keep-revisions", "2"));
            }
        };
    }

    private Configuration configuration() throws IOException {
        BundleContext context = running.context();
        return context.getService(context.getServiceReference(ConfigurationAdmin.class))
                .getConfiguration("state", "?");
    }

    private Attempt proposing(Proposal.Edit edit) {
        return () -> propose(edit);
    }

    private void saveFile() throws IOException {
        Path saved = Files.writeString(home.resolve("saved"), "size = " + ++unique + "\n");
        // The watcher's own thread would otherwise have a second try.
        synchronized (server.folders()) {
            Files.move(saved, home.resolve("config/swapped.ini"), StandardCopyOption.ATOMIC_MOVE);
            server.folders().reload();
            for (WatchedFolders.Rejected file : server.folders().rejected()) {
                throw file.rejection();
            }
        }
    }

    private State live() {
        Revision revision = server.live().revision();
        assertThat(server.live().failed()).isEmpty();
        assertThat(server.live().running().map(PluginInstance::plugin))
                .containsExactlyInAnyOrderElementsOf(
                        revision.content().plugins().values());
        return state(revision, server.tokens().list(), server.configurations());
    }

    private static State state(
            Revision revision, Collection<Tokens.Token> tokens, List<StoredConfiguration> configurations) {
        Set<String> names = tokens.stream().map(token -> token.rights().name()).collect(toSet());
        names.remove(Rights.OWNER.name());
        return new State(
                revision.number(),
                revision.content(),
                names,
                configurations.stream().flatMap(one -> one.writes().stream()).collect(toSet()));
    }

    /** Returns what a start would find, after checking that every kept revision opens whole. */
    private static State stored(Path data) throws IOException {
        Storage storage = new Storage(Disk.LOCAL);
        Journal journal = new Journal(storage, data, data, Blobs.Spares.NONE);
        Verification.Report report = new Verification(journal, false)
                .run(Map.of(data.resolve(Rejections.FILE), new Rejections(storage, data)::list));
        assertThat(report.damaged()).isEmpty();
        ConfigurationLog log = new ConfigurationLog(storage, data, data);
        log.open();
        log.verify();
        return state(
                journal.last(), Tokens.read(storage, data.resolve(Tokens.FILE)).values(), log.all());
    }

    private State stored(Map<Path, String> image) throws IOException {
        Path data = Files.createTempDirectory(home, "image");
        for (Map.Entry<Path, String> file : image.entrySet()) {
            Files.createDirectories(data.resolve(file.getKey()).getParent());
            Files.writeString(data.resolve(file.getKey()), file.getValue(), StandardCharsets.ISO_8859_1);
        }
        return stored(data);
    }

    private static boolean succeeds(Attempt attempt) {
        try {
            attempt.make();
            return true;
        } catch (IOException | Rejection e) {
            return false;
        }
    }

    @ParameterizedTest
    @EnumSource
    void reportsTrulyAndLosesNothingWhicheverOperationFails(Kind kind) throws IOException {
        fill();
        int points = 0;
        for (boolean lasting : List.of(false, true)) {
            String failed = "none yet";
            for (int operation = 0; !failed.isEmpty(); operation++) {
                Attempt attempt = prepare(kind);
                State before = live();
                List<Long> kept = server.journal().numbers();
                int rejections = server.rejections().list().size();
                disk.failAfter(operation, lasting);
                boolean succeeded = succeeds(attempt);
                FaultyDisk frozen = disk;
                synchronized (frozen) {
                    failed = disk.heal();
                    points += failed.isEmpty() ? 0 : 1;
                    String where = (lasting ? "from " : "at ") + failed;
                    State after = live();
                    assertThat(after.equals(before)).as(where).isEqualTo(!succeeded || kind == Kind.DRY_RUN);
                    assertThat(succeeded || !failed.isEmpty() || kind == Kind.REJECTION)
                            .isTrue();
                    // A line that could be neither confirmed nor taken back stays until the disk works again.
                    boolean unsure = kind.name().startsWith("BUNDLES")
                            && server.health().problems().stream()
                                    .anyMatch(text -> text.contains("it may hold a write that has failed"));
                    assertThat(stored(home.resolve("data")).equals(after) || (unsure && lasting))
                            .as(where)
                            .isTrue();
                    assertThat(server.journal().numbers()).as(where).contains(before.revision());
                    assertThat(succeeded
                                    || server.journal()
                                            .numbers()
                                            .containsAll(kept.subList(kept.size() - 2, kept.size())))
                            .isTrue();
                    assertThat(server.rejections().list()).as(where).hasSizeGreaterThanOrEqualTo(rejections);
                    boolean warned = unsure
                            || server.health().problems().stream()
                                    .anyMatch(text -> text.contains("a power cut may undo it"));
                    for (Map<Path, String> image : disk.images()) {
                        assertThat(warned ? after : stored(image))
                                .as("a power cut after a fault " + where)
                                .isEqualTo(after);
                    }
                }
                server.storage().confirmAll();
            }
        }
        propose(set("resident", "last", "change"));
        assertThat(server.health().problems()).isEmpty();
        assertThat(home.resolve("data/store").toFile().list())
                .noneMatch(Storage::isPartial)
                .hasSizeLessThan(12);
        System.out.println(kind + ": " + points + " failures");
    }

    @ParameterizedTest
    @EnumSource
    void comesUpOnTheOldStateOrTheNewWheneverThePowerGoes(Kind kind) throws IOException {
        fill();
        System.out.println(kind + ": " + (cutThePower(prepare(kind)) + cutThePower(prepare(kind))) + " power cuts");
    }

    @Test
    void keepsTheVeryFirstChangeWithItsFolders() throws IOException {
        System.out.println("FIRST: " + cutThePower(proposing(install("resident"))) + " power cuts");
    }

    private int cutThePower(Attempt attempt) throws IOException {
        State before = live();
        List<Map<Path, String>> images = new ArrayList<>();
        disk.beforeEachOperation(() -> images.addAll(disk.images()));
        var unused = succeeds(attempt);
        disk.beforeEachOperation(() -> {});
        State after = live();
        for (Map<Path, String> image : Set.copyOf(images)) {
            assertThat(stored(image)).isIn(before, after);
        }
        for (Map<Path, String> image : disk.images()) {
            assertThat(stored(image)).as("after the answer").isEqualTo(after);
        }
        assertThat(images).isNotEmpty();
        return images.size() + disk.images().size();
    }

    @Test
    void startsWholeOrSaysSoAndLosesNothingWhicheverOperationFails() throws Exception {
        fill();
        server.tokens().create(new Rights("kept", Rights.Role.VIEWER, List.of()));
        State before = live();
        List<Long> kept = server.journal().numbers();
        running.close();
        int points = 0;
        for (boolean lasting : List.of(false, true)) {
            String failed = "none yet";
            for (int operation = 0; !failed.isEmpty(); operation++) {
                disk.failAfter(operation, lasting);
                try (InProcess started = new InProcess(home, disk)) {
                    server = started.server;
                    assertThat(state(server.live().revision(), server.tokens().list(), server.configurations()))
                            .isEqualTo(before);
                    if (server.health().problems().isEmpty()) {
                        assertThat(live()).isEqualTo(before);
                        assertThat(server.live()
                                        .routes()
                                        .settings()
                                        .of("resident")
                                        .flat())
                                .containsKey("colour");
                    }
                } catch (IOException | Rejection refused) {
                    assertThat(refused).hasMessageContaining("Input/output error");
                }
                failed = disk.heal();
                points += failed.isEmpty() ? 0 : 1;
                assertThat(stored(home.resolve("data"))).as(failed).isEqualTo(before);
                assertThat(home.resolve("data/revisions").toFile().list()).hasSameSizeAs(kept);
            }
        }
        running = new InProcess(home, disk);
        System.out.println("START: " + points + " failures");
    }
}
