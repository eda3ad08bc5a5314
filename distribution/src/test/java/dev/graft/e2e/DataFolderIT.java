package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

/** Who may use the data folder, what damage costs, and the ways out for an operator. */
class DataFolderIT extends EndToEnd {
    private Path stored(byte[] content) throws Exception {
        return graft.home.resolve("data/store/"
                + HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(content)));
    }

    private Map<Path, String> revisions() throws IOException {
        Map<Path, String> all = new HashMap<>();
        for (File file : graft.home.resolve("data/revisions").toFile().listFiles()) {
            all.put(file.toPath(), Files.readString(file.toPath()));
        }
        return all;
    }

    @Test
    void keepsTheStoreWhenTheRevisionsAreMissingAndReplacesADamagedToken() throws Exception {
        Jar jar = Jar.plain("1.0.0");
        graft.drop(jar);
        graft.serve();
        graft.stop();
        Files.move(graft.home.resolve("data/revisions"), graft.home.resolve("lost"));
        assertThat(graft.cli("verify").fails(1)).contains("revisions is missing");
        assertThat(graft.cli("serve", "--port", "0").fails(1)).contains("revisions is missing");
        assertThat(stored(jar.bytes())).exists();

        Files.move(graft.home.resolve("lost"), graft.home.resolve("data/revisions"));
        Files.write(graft.home.resolve("data/token"), new byte[] {-1, 0});
        graft.serve();
        assertThat(graft.cli("status").ok()).startsWith("ready");
    }

    @Test
    void doesNotRollBackPastTheRevisionThatStandsInForADamagedOne() throws Exception {
        graft.serve();
        for (String value : List.of("a", "b", "c")) {
            graft.ok("config set", "any", "key", value);
        }
        graft.stop();
        graft.write("data/revisions/00000003.json", "{");
        assertThat(graft.cli("rollback", "--offline").fails(1)).contains("revision 2 is live already");
    }

    @Test
    void keepsOutASecondServerWhateverBecomesOfTheLock() throws Exception {
        graft.drop(Jar.unruly("read-lock", "command"));
        graft.serve();
        graft.ok("run unruly");
        // As the client of 1.0.0 looks for its server.
        Graft.eventually(() -> {
            try (FileChannel lock = FileChannel.open(graft.home.resolve("data/lock"))) {
                assertThat(lock.tryLock(1, 1, true)).isNull();
            }
        });

        graft.server.signal("STOP");
        graft.delete("data/lock");
        assertThat(graft.cli("serve", "--port", "0").fails(1)).contains("another server is using");
        graft.server.signal("CONT");
        assertThat(graft.cli("status").ok()).startsWith("ready");
        assertThat(graft.cli("rollback", "--offline").fails(1)).contains("a server is running");
    }

    @Test
    void isKeptOutNeitherByADeadServerNorByTheOneThatItsFolderWasCopiedFrom() throws Exception {
        graft.serve();
        graft.start(List.of("cp", "-a", "../data", "copy")).ok();
        graft.cli("serve", "--port", "0", "--graft-data", "copy").awaitOutput("ready");

        graft.server.process().destroyForcibly().waitFor();
        graft.cli("status").fails(3);
        graft.serve();
    }

    @Test
    void refusesAnotherUserBeforeItWrites() throws Exception {
        Assumptions.assumeTrue(System.getProperty("user.name").equals("root"));
        graft.serve();
        graft.stop();
        graft.start(List.of("chown", "-R", "nobody", "../data")).ok();

        for (String line : List.of("serve --port 0", "run hello", "rollback --offline", "verify --repair")) {
            assertThat(graft.cli(line.split(" ")).fails(1)).contains("belongs to the user nobody");
        }
        graft.cli("verify").ok();
        assertThat(graft.start(List.of("find", "../data", "!", "-user", "nobody"))
                        .ok())
                .isEmpty();

        graft.start(List.of("sh", "-c", "rm -r ../data && chown nobody ..")).ok();
        assertThat(graft.cli("commands").fails(1)).contains("belongs to the user nobody");
        assertThat(graft.home.resolve("data")).doesNotExist();
    }

    @Test
    void leavesNothingInTheCacheThatLeadsIntoAWorkspace() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.serve();
        graft.ok("plugin install", graft.outside(Jar.plain("2.0.0")));
        assertThat(graft.start(List.of(
                                "find", "../data/cache", "-ignore_readdir_race", "-type", "l", "-o", "-name", "visits"))
                        .ok())
                .isEmpty();
        graft.ok("plugin remove", "plain");
        graft.stop();
        assertThat(graft.home.resolve("data/workspaces/plain/osgi/visits")).hasContent("xx");
    }

    @Test
    void mendsDamagedCopiesFromTheWatchedFoldersAndReportsTheRest() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.write("config/shout.ini", "mark = 1\n");
        graft.serve();
        graft.ok("apply", graft.outside(Jar.plain("1.0.0")), graft.outside("plain.ini", "a = 1\n"));
        graft.stop();
        graft.trace();
        Files.writeString(stored("mark = 1\n".getBytes(UTF_8)), "mark = 3\n");
        Files.delete(stored(Jar.of("shout", "1.0.0").bytes()));
        Path lost = Files.writeString(stored("a = 1\n".getBytes(UTF_8)), "a = 3\n");
        assertThat(graft.cli("verify").fails(1))
                .contains("3 files are damaged", "a copy of shout 1.0.0, is missing; needed by revisions 1, 2")
                .containsPattern(lost.getFileName() + ", a copy of plain.ini, is damaged .*; needed by revision 2");

        graft.serve();
        assertThat(graft.ok("run shout")).isEqualTo("shout 1.0.0 mark 1 hi");
        assertThat(graft.ok("plugin list")).containsPattern("plain +1.0.0 +failed .*does not match its hash");
        assertThat(graft.trace()).noneMatch(line -> line.contains("updated"));
        assertThat(graft.fails("verify", "--repair")).contains("1 file is damaged");
        assertThat(lost).hasContent("a = 3");

        graft.write("config/original.txt", "a = 1\n");
        assertThat(graft.ok("verify", "--repair")).contains("repaired:", "all is sound");
        assertThat(graft.trace()).contains("plain 1.0.0 updated {a=1}");
        assertThat(graft.ok("status")).startsWith("ready");
    }

    @Test
    void losesOnlyTheRevisionsThatAreDamaged() throws Exception {
        graft.serve();
        for (int version = 1; version <= 5; version++) {
            graft.ok("plugin install", graft.outside(Jar.of("shout", version + ".0.0")));
        }
        Files.write(
                stored(Jar.of("shout", "2.0.0").bytes()),
                Jar.of("shout", "9.0.0").bytes());
        assertThat(graft.fails("rollback", "2")).contains("does not match its hash");
        graft.stop();
        Files.writeString(graft.home.resolve("data/revisions/00000003.json"), "{");
        Files.writeString(graft.home.resolve("data/revisions/00000005.json"), "");

        graft.serve();
        assertThat(graft.ok("run shout")).startsWith("shout 4.0.0");
        assertThat(graft.ok("status"))
                .contains("degraded on revision 4", "revision 3 cannot be used", "revision 5 cannot be used");
        assertThat(graft.ask("history").objects("result"))
                .extracting(row -> row.number("revision"))
                .contains(1L, 2L, 4L);
        assertThat(graft.fails("rollback", "3")).contains("00000003.json is damaged");
        assertThat(graft.ok("rollback", "1")).startsWith("revision 6 is live");
        assertThat(stored(Jar.of("shout", "5.0.0").bytes())).exists();

        graft.delete("data/revisions/00000003.json");
        graft.delete("data/revisions/00000005.json");
        Graft.eventually(() -> assertThat(graft.ok("status")).startsWith("ready"));
    }

    @Test
    void changesTheStoredRevisionOfflineWithoutStartingAPlugin() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.serve();
        graft.ok("plugin install", graft.outside(Jar.plain("2.0.0")));
        graft.stop();
        graft.trace();

        assertThat(graft.cli("rollback").fails(3)).contains("--offline");
        assertThat(graft.cli("rollback", "--offline").ok()).startsWith("revision 3 is live: plain 2.0.0 -> 1.0.0");
        graft.cli("plugin", "stop", "tuned", "--offline").ok();
        graft.cli("plugin", "remove", "plain", "--offline").ok();
        assertThat(graft.cli("history", "--offline").ok()).hasLineCount(6).contains("plain 1.0.0 removed");
        assertThat(graft.trace()).isEmpty();

        graft.serve("--strict");
        assertThat(graft.ok("plugin list"))
                .containsPattern("tuned +1.0.0 +stopped")
                .doesNotContain("plain");
    }

    @Test
    void startsNoPluginAndChangesNothingByItselfWhenSafe() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.serve();
        graft.stop();
        graft.trace();
        graft.drop(Jar.of("shout", "1.0.0"));
        Map<Path, String> before = revisions();

        graft.serve("--safe");
        assertThat(graft.ok("status")).startsWith("degraded").contains("--safe");
        assertThat(graft.ok("plugin list")).doesNotContain("active", "shout");
        assertThat(revisions()).isEqualTo(before);
        graft.ok("config set", "plain", "a", "1");
        assertThat(graft.trace()).isEmpty();
        graft.ok("plugin start", "tuned");
        graft.ok("config set", "tuned", "level", "2");
        assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 1.0.0 level 2");

        graft.restart();
        assertThat(graft.ok("plugin list")).doesNotContain("stopped").contains("shout");
    }
}
