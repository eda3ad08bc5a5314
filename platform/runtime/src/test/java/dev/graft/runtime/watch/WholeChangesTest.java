package dev.graft.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import dev.graft.store.disk.Sha256;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Files that go live as one change or not at all. */
class WholeChangesTest extends WithRuntime {
    @Override
    protected InProcess open() throws Exception {
        if (Files.notExists(home.resolve("config"), LinkOption.NOFOLLOW_LINKS)) {
            turnTo(release(1, true));
            Files.createSymbolicLink(home.resolve("config"), Path.of("current/config"));
            Files.createSymbolicLink(home.resolve("plugins"), Path.of("current/plugins"));
        }
        return InProcess.serving(home);
    }

    private Path release(int number, boolean sound) throws IOException {
        Path folder = home.resolve("releases/" + number);
        Files.writeString(Files.createDirectories(folder.resolve("config")).resolve("app.ini"), "level = " + number);
        Files.writeString(folder.resolve("config/db.ini"), "pin = ${file:.pin}");
        Files.writeString(folder.resolve("config/.pin"), Integer.toString(number));
        Files.write(
                Files.createDirectories(folder.resolve("plugins")).resolve("app.jar"),
                Scripted.jar("app", number, sound ? context -> {} : Scripted::fail));
        return folder;
    }

    private void turnTo(Path release) throws IOException {
        Files.move(
                Files.createSymbolicLink(home.resolve("next"), release),
                home.resolve("current"),
                StandardCopyOption.ATOMIC_MOVE);
    }

    private String value(String pid, String key) {
        return server.live().routes().settings().of(pid).find(key).texts().get(0);
    }

    private void expect(int code, int level, int pin, int rejected) {
        server.folders().reload();
        assertThat(List.of(running().get(0), value("app", "level"), value("db", "pin")))
                .containsExactly("app " + code + ".0.0", "" + level, "" + pin);
        assertThat(server.folders().rejected()).hasSize(rejected);
    }

    @Test
    void keepsAllOfABrokenReleaseOutThroughOtherChangesAndARestart() throws Exception {
        turnTo(release(2, false));
        expect(1, 1, 1, 1);
        propose(set("db", "size", "5"));
        expect(1, 1, 1, 1);
        restart();
        expect(1, 1, 1, 1);

        long before = revision();
        turnTo(release(3, true));
        expect(3, 3, 3, 0);
        assertThat(revision()).isEqualTo(before + 1);
    }

    @Test
    void takesALinkThatWasTurnedWhileTheServerWasDownAsAWhole() throws Exception {
        stop();
        turnTo(release(2, false));
        start();
        expect(1, 1, 1, 1);

        stop();
        turnTo(release(3, true));
        start();
        expect(3, 3, 3, 0);
    }

    @Test
    void waitsForAFolderThatAReleaseLacks() throws Exception {
        Path release = release(2, true);
        Files.move(release.resolve("plugins"), release.resolve("coming"));
        turnTo(release);
        expect(1, 1, 1, 1);
        assertThat(server.folders().rejected().get(0).rejection().reason()).startsWith("plugins/ is missing");

        Files.move(release.resolve("coming"), release.resolve("plugins"));
        expect(2, 2, 2, 0);
    }

    @Test
    void takesEditsInPlaceApartUnlessFilesChangeTogether() throws Exception {
        long before = revision();
        turnTo(Files.move(home.resolve("releases/1"), home.resolve("releases/same")));
        expect(1, 1, 1, 0);
        assertThat(revision()).isEqualTo(before);
        Files.writeString(home.resolve("plugins/half.jar"), "half");
        Files.writeString(home.resolve("config/app.ini"), "level = 2");
        expect(1, 2, 1, 1);

        propose(set("graft", "files-change", "together"));
        Files.writeString(home.resolve("config/app.ini"), "level = 3");
        Files.writeString(home.resolve("config/.pin"), "3");
        expect(1, 2, 1, 1);
        Files.delete(home.resolve("plugins/half.jar"));
        expect(1, 3, 3, 0);
    }

    @Test
    void neverSeesPartsOfTwoReleasesWhileTheLinkIsTurned() throws Exception {
        stop();
        List<Path> releases = List.of(home.resolve("releases/1"), release(2, true));
        FolderScanner scanner = new FolderScanner(
                home.resolve("config"), home.resolve("plugins"), new FileEvents(false, new ThreadSupervisor()));
        Task turning = Task.start("turn", null, () -> {
            for (int i = 0; i < 300; i++) {
                turnTo(releases.get(i % 2));
                Thread.sleep(1);
            }
        });
        do {
            FolderScanner.Scan scan = scanner.scan(Map.of(), true);
            String code = Integer.toString(
                    scan.files().get("plugins/app.jar").plugin().version().getMajor());
            assertThat(scan.files().get("config/app.ini").sha()).isEqualTo(Sha256.of("level = " + code));
            assertThat(scan.links().content(home.resolve("config/.pin"))).contains(code);
        } while (!turning.join(Duration.ZERO));
        start();
    }
}
