package dev.graft.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.runtime.server.ConfigFolder;
import dev.graft.settings.layers.Links;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Sha256;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Version;

/** Which edits a look at the folders gives, and what they make of a draft. */
class FileEditsTest {
    @TempDir
    Path home;

    private final FolderScanner.Scan scan = new FolderScanner.Scan(Links.NONE);
    private Settings settings = ConfigFolder.none();
    private Draft draft;

    @BeforeEach
    void makeDraft() {
        draft = new Draft(Revision.NONE, new Blobs(new Storage(Disk.LOCAL), home, home, Blobs.Spares.NONE));
    }

    private Path temporary(String text) throws IOException {
        return Files.writeString(Files.createTempFile(home, "", ""), text);
    }

    private void file(String name, String text) throws IOException {
        String path = "config/" + name;
        Source place = new Source(WatchedFile.slot(path).orElseThrow(), name, "", "");
        scan.files().put(path, InputFile.settings(temporary(text), path, place));
    }

    private Plugin jar(String fileName, String name, String version) throws IOException {
        return jar(fileName, name, version, false);
    }

    private Plugin jar(String fileName, String name, String version, boolean library) throws IOException {
        Path file = temporary(fileName + name + version);
        Plugin plugin = new Plugin(name, new Version(version), Sha256.of(file), library);
        scan.files().put("plugins/" + fileName, new InputFile(file, plugin.sha(), plugin, null, "", false));
        return plugin;
    }

    private List<FileEdit> edits() {
        return FileEdits.between(draft.watched(), scan, settings);
    }

    private void expect(String... subjects) {
        assertThat(edits()).map(FileEdit::subject).containsExactlyInAnyOrder(subjects);
    }

    private void apply() throws IOException {
        for (FileEdit edit : edits()) {
            edit.apply(draft);
        }
        expect();
    }

    private void expectPlugins(Plugin... plugins) throws IOException {
        apply();
        assertThat(draft.content().plugins().values()).containsExactlyInAnyOrder(plugins);
    }

    @Test
    void findsNewChangedAndDeletedFilesByTheirContent() throws IOException {
        for (String name : List.of("saved.ini", "changed.ini", "deleted.ini")) {
            file(name, "k = 1");
        }
        apply();
        file("saved.ini", "k = 1");
        file("changed.ini", "k = 2");
        file("new.ini", "k = 1");
        scan.files().remove("config/deleted.ini");
        expect("config/changed.ini", "config/new.ini", "deleting config/deleted.ini");
        apply();
        assertThat(draft.content().sources().values())
                .map(Source::path)
                .containsExactlyInAnyOrder("saved.ini", "changed.ini", "new.ini");
    }

    @Test
    void deletesNothingInAFolderThatCannotBeListed() throws IOException {
        file("a.ini", "k = 1");
        file("a.keys/pin", "1");
        apply();
        scan.files().clear();
        scan.unseen().add("config/a.keys");
        expect("deleting config/a.ini");
    }

    @Test
    void takesAChangeOfFormatAsOneEdit() throws IOException {
        file("a.ini", "k = 1");
        apply();
        scan.files().clear();
        file("a.yaml", "k: 1");
        expect("config/a.yaml, deleting config/a.ini");
        apply();
        assertThat(draft.content().sources().values()).map(Source::path).containsExactly("a.yaml");
    }

    @Test
    void rejectsASecondFileForASlotAndNamesBoth() throws IOException {
        file("a.ini", "k = 1");
        apply();
        file("a.yaml", "k: 2");
        assertThatExceptionOfType(Rejection.class)
                .isThrownBy(this::apply)
                .withMessage("config/a.yaml: the settings of a are also in config/a.ini; keep one of the two files");
    }

    @Test
    void takesTheFilesOfAMountedFolderTogether() throws IOException {
        file("a.ini", "k = 1");
        file("b.ini", "k = 1");
        jar("c.jar", "c", "1");
        scan.mounts().add("config");
        expect("config/a.ini, config/b.ini", "plugins/c.jar");
    }

    @Test
    void rereadsAPidWhenAFileThatItRefersToChanges() throws IOException {
        Path pin = temporary("1234");
        settings = new ConfigFolder().file("a.ini", "pin = ${file:" + pin + "}").settings();
        expect();
        Files.writeString(pin, "5678");
        expect("a file that a refers to");
        assertThat(edits().get(0).pids()).containsExactly("a");
        assertThat(edits().get(0).rewrittenPids()).isEmpty();
    }

    @Test
    void followsTheHighestOfSeveralJars() throws IOException {
        Plugin high = jar("a.jar", "shout", "1.10");
        Plugin low = jar("b.jar", "shout", "1.9");
        expectPlugins(high);
        scan.files().remove("plugins/a.jar");
        expectPlugins(low);
        scan.files().clear();
        expectPlugins();
    }

    @Test
    void followsTheJarThatChangedLastAmongEqualVersions() throws IOException {
        expectPlugins(jar("b.jar", "shout", "1"));
        expectPlugins(jar("a.jar", "shout", "1"));
    }

    @Test
    void keepsEveryVersionOfALibrary() throws IOException {
        expectPlugins(jar("a.jar", "lib", "1", true), jar("b.jar", "lib", "2", true));
    }

    @Test
    void removesThePluginOfAJarThatNowHoldsAnother() throws IOException {
        expectPlugins(jar("a.jar", "shout", "1"));
        expectPlugins(jar("a.jar", "whisper", "1"));
    }

    @Test
    void doesNotBringBackARemovedPluginForAJarThatIsSuperseded() throws IOException {
        expectPlugins(jar("a.jar", "shout", "2"));
        draft.remove("shout");
        jar("b.jar", "shout", "1");
        expectPlugins();
    }

    @Test
    void deletesAJarOnlyWithItsSuccessor() throws IOException {
        jar("old.jar", "shout", "1");
        jar("other.jar", "other", "1");
        apply();
        scan.files().clear();
        jar("new.jar", "shout", "2");
        expect("plugins/new.jar, deleting plugins/old.jar", "deleting plugins/other.jar");
    }

    @Test
    void knowsASuccessorThatCannotBeReadByItsFileName() throws IOException {
        jar("shout-1.0.jar", "shout", "1");
        jar("shouter-1.0.jar", "shouter", "1");
        apply();
        scan.files().clear();
        scan.files().put("plugins/shout_v2.jar", InputFile.jar(temporary("half"), "it", sha -> null));
        expect("plugins/shout_v2.jar, deleting plugins/shout-1.0.jar", "deleting plugins/shouter-1.0.jar");
    }
}
