package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SavingIT extends EndToEnd {
    private Path file;

    @BeforeEach
    void install() throws IOException {
        graft.drop(Jar.of("tuned", "1.0.0"));
        file = graft.write("config/tuned.ini", text(2));
    }

    private static String text(int level) {
        return "level = " + level + "\norder = brisk\n";
    }

    private void serve() throws IOException {
        graft.serve();
        graft.trace();
    }

    private void shell(String script) throws Exception {
        graft.start(List.of("sh", "-ec", "cd ..; " + script)).ok();
    }

    /** Waits for the level to arrive by itself, and checks that it came as one change with nothing before it. */
    private void assertOneChangeTo(int level) throws Exception {
        String line = "tuned 1.0.0 apply level " + level + " brisk";
        assertThat(graft.awaitTrace(line)).containsExactly(line);
        graft.ok("reload");
        assertThat(graft.revision()).isEqualTo(level - 1);
        assertThat(graft.rejections()).isEmpty();
    }

    @Test
    void makesOneChangeOfEachWayToSave() throws Exception {
        serve();
        FileTime time = Files.getLastModifiedTime(file);
        Files.setLastModifiedTime(Files.writeString(file, text(3)), time);
        assertOneChangeTo(3);
        shell("sed -i s/3/4/ config/tuned.ini");
        assertOneChangeTo(4);
        Files.move(
                Files.writeString(file.resolveSibling("tuned.ini___jb_tmp___"), text(5)),
                file,
                StandardCopyOption.ATOMIC_MOVE);
        assertOneChangeTo(5);
        shell(
                "touch config/4913 config/.tuned.ini.swp; mv config/tuned.ini config/tuned.ini~; sleep 0.3; sed s/5/6/ config/tuned.ini~ > config/tuned.ini");
        assertOneChangeTo(6);
        shell(": > config/tuned.ini; sleep 0.3; sed s/5/7/ config/tuned.ini~ > config/tuned.ini");
        assertOneChangeTo(7);
        shell("echo 'level = 7' > config/tuned.ini; sleep 0.3; sed s/5/8/ config/tuned.ini~ > config/tuned.ini");
        assertOneChangeTo(8);
        assertThat(graft.ok("status")).hasLineCount(1);

        Files.writeString(file, "level = 8\n");
        graft.awaitTrace("tuned 1.0.0 apply level 8 calm");
    }

    private void mount(int version, String tuned, String shout) throws Exception {
        graft.write("config/..v" + version + "/tuned.ini", tuned);
        graft.write("config/..v" + version + "/shout.ini", shout);
        shell("cd config; touch -t 202001010000 ..v%d/*; ln -s ..v%1$d ..data_tmp".formatted(version));
        Files.move(file.resolveSibling("..data_tmp"), file.resolveSibling("..data"), StandardCopyOption.ATOMIC_MOVE);
        shell("rm -rf config/..v" + (version - 1));
    }

    @Test
    void takesAKubernetesMountWholeOrNotAtAll() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        mount(1, text(2), "mark = 2\n");
        shell("cd config; ln -sf ..data/tuned.ini ..data/shout.ini .");
        serve();
        mount(2, text(3), "mark = 3\n");
        assertOneChangeTo(3);
        assertThat(graft.ok("run shout")).contains("mark 3");
        mount(3, text(4), "mark = x\n");
        Graft.eventually(() -> assertThat(graft.rejections()).hasSize(1));
        assertThat(graft.ok("run tuned-show")).endsWith("level 3");
    }

    @Test
    void survivesAStormOfFilesAndItsFolderBeingReplaced() throws Exception {
        serve();
        for (int i = 0; i < 10_000; i++) {
            Files.delete(Files.createFile(file.resolveSibling("storm" + i + ".txt")));
        }
        Files.writeString(file, text(3));
        assertOneChangeTo(3);
        graft.write("next/tuned.ini", text(4));
        shell("mv config old; sleep 0.2; mv next config; rm -r old");
        assertOneChangeTo(4);
        Files.writeString(file, text(5));
        assertOneChangeTo(5);
    }

    @Test
    void findsByARescanWhatNoEventTells() throws Exception {
        Path twin = Files.createLink(graft.home.resolve("outside/twin"), file);
        serve();
        Files.writeString(twin, text(3));
        assertOneChangeTo(3);
    }

    @Test
    void listsUnknownFilesOnceAndWritesNothingInTheWatchedFolders() throws Exception {
        graft.write("config/notes.txt", "");
        shell("chmod 555 config plugins");
        serve();
        graft.ok("config set", "tuned", "level", "3");
        graft.ok("reload");
        shell("chmod 755 config plugins");
        assertThat(graft.server.err()).containsOnlyOnce("config/notes.txt");
        assertThat(graft.ok("status")).contains("ignored:\n  config/notes.txt");
        assertThat(file.getParent().toFile().list()).containsExactlyInAnyOrder("tuned.ini", "notes.txt");
        assertThat(Files.readString(file)).isEqualTo(text(2));
    }
}
