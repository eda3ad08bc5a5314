package dev.graft.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.server.Scripted;
import dev.graft.store.revision.InputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FolderScannerTest {
    private static final ThreadSupervisor SUPERVISOR = new ThreadSupervisor();

    @TempDir
    Path home;

    private FolderScanner scanner;

    @BeforeEach
    void makeScanner() {
        scanner = new FolderScanner(home.resolve("config"), home.resolve("plugins"), new FileEvents(false, SUPERVISOR));
    }

    private Path write(String path, String text) throws IOException {
        Files.createDirectories(home.resolve(path).getParent());
        return Files.writeString(home.resolve(path), text);
    }

    private FolderScanner.Scan scan() {
        return scanner.scan(Map.of(), true);
    }

    @ParameterizedTest
    @CsvSource({
        "config/a.ini, true, false",
        "config/a.keys/password, true, false",
        "config/profiles/night/a.yaml, true, false",
        "config/profiles/night/a.keys/password, true, false",
        "plugins/A.JAR, true, false",
        "config/notes.txt, false, true",
        "config/a.jar, false, true",
        "plugins/a.ini, false, true",
        "config/.a.ini.swp, false, false",
        "config/a.ini~, false, false",
        "plugins/a.jar.part, false, false"
    })
    void takesSettingsAndJarsAndListsOtherFilesUnlessAnEditorLeftThem(String path, boolean taken, boolean listed)
            throws IOException {
        write(path, "text");
        FolderScanner.Scan scan = scan();
        assertThat(scan.files().containsKey(path)).as("taken").isEqualTo(taken);
        assertThat(scan.ignored().contains(path)).as("listed").isEqualTo(listed);
    }

    @Test
    void readsAJarsPluginOrWhyItHasNone() throws IOException {
        write("plugins/bad.jar", "some text");
        Files.write(home.resolve("plugins/good.jar"), Scripted.jar("hello", 2, context -> {}));
        Map<String, InputFile> files = scan().files();
        assertThat(files.get("plugins/good.jar").plugin()).hasToString("hello 2.0.0");
        assertThat(files.get("plugins/bad.jar").problem()).startsWith("plugins/bad.jar is not a jar");
    }

    @Test
    void seesAnEditThatKeepsTheSizeAndTheTime() throws IOException {
        Path file = write("config/a.ini", "k = 1");
        FileTime time = Files.getLastModifiedTime(file);
        String before = scan().files().get("config/a.ini").sha();
        Files.setLastModifiedTime(write("config/a.ini", "k = 2"), time);
        assertThat(scan().files().get("config/a.ini").sha()).isNotEqualTo(before);
    }

    @Test
    void saysWhyAFolderCannotBeListedUnlessItIsMissing() throws IOException {
        write("config", "not a folder");
        FolderScanner.Scan scan = scan();
        assertThat(scan.unseen()).containsExactlyInAnyOrder("config", "plugins");
        assertThat(scan.problems()).singleElement().asString().startsWith("config/ cannot be read");
    }

    @Test
    void followsALinkAndDoesNotTakeADanglingOneForDeleted() throws IOException {
        Path target = write("elsewhere/real.ini", "k = 1");
        Files.createSymbolicLink(Files.createDirectory(home.resolve("config")).resolve("a.ini"), target);
        assertThat(scan().files()).containsOnlyKeys("config/a.ini");
        Files.delete(target);
        assertThat(scan().files().get("config/a.ini").problem()).endsWith("is a link to a file that does not exist");
    }

    @Test
    void readsAMountedFolderThroughItsDataLinkWhateverLinksItsFilesHaveYet() throws IOException {
        write("config/..v2/new.ini", "k = 1");
        Files.createSymbolicLink(home.resolve("config/..data"), Path.of("..v2"));
        Files.createSymbolicLink(home.resolve("config/old.ini"), Path.of("..data/old.ini"));
        FolderScanner.Scan scan = scan();
        assertThat(scan.mounts()).containsExactly("config");
        assertThat(scan.files()).containsOnlyKeys("config/new.ini");
        assertThat(scan.ignored()).isEmpty();
    }
}
