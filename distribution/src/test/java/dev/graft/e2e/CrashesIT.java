package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CrashesIT extends EndToEnd {
    private static final int KILLS = Integer.getInteger("graft.kills", 5);

    @Test
    void comesUpWholeAfterAKillAndLosesNothingAcknowledged() throws Exception {
        Random random = new Random(Long.getLong("graft.seed", 1));
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.write("config/graft.ini", "keep-revisions = 3\n");
        graft.serve();
        int acknowledged = 0;
        int ahead = 0;
        for (int kill = 0; kill < KILLS; kill++) {
            Process server = graft.server.process();
            CompletableFuture.delayedExecutor(random.nextInt(900), TimeUnit.MILLISECONDS)
                    .execute(server::destroyForcibly);
            try {
                while (true) {
                    int next = acknowledged + 1;
                    graft.ok(
                            "apply",
                            graft.outside(Jar.of("shout", "1.0." + next)),
                            graft.outside(Jar.of("tuned", "1.0." + next)),
                            graft.outside("shout.ini", "mark = " + next),
                            graft.outside("tuned.ini", "level = " + (next + 1)));
                    acknowledged = next;
                }
            } catch (IOException killed) {
                server.waitFor();
            }
            graft.serve("--strict");
            int live = (int) graft.revision() - 1;
            assertThat(live).isBetween(acknowledged, acknowledged + 1);
            assertThat(graft.ok("run shout")).isEqualTo("shout 1.0.%d mark %1$d hi".formatted(live));
            assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 1.0.%d level %d".formatted(live, live + 1));
            ahead += live - acknowledged;
            acknowledged = live;
        }
        System.out.println(KILLS + " kills in " + acknowledged + " changes; " + ahead + " came up on the new revision");
    }

    @Test
    void rebuildsADamagedCache() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.serve();
        graft.server.process().destroyForcibly().waitFor();
        try (Stream<Path> cache = Files.walk(graft.home.resolve("data/cache"))) {
            for (Path file : cache.filter(Files::isRegularFile).toList()) {
                Files.writeString(file, "damaged");
            }
        }
        graft.serve("--strict");
        assertThat(graft.trace()).contains("plain 1.0.0 visits 2");
    }

    @Test
    void rejectsAChangeThatCannotBeWrittenAndTakesItLater() throws Exception {
        graft.drop(Jar.of("tuned", "1.0.0"));
        // A limit on the size of files fails a write partway, as a full disk does, and needs no privilege.
        graft.attach(
                graft.start(
                        List.of("sh", "-c", "ulimit -f 128; exec \"$0\" serve --port 0", graft.install + "/bin/graft")),
                graft.home.resolve("data"));
        String large = "x".repeat(200_000);
        assertThat(graft.fails("apply", graft.outside("tuned.ini", "level = 5\n# " + large)))
                .contains("it cannot be stored");
        assertThat(graft.fails("config set", "tuned", "sra-accessions", large)).contains("it cannot be stored");
        assertThat(graft.ask("run tuned-show").object("result").texts("sraAccessions"))
                .isEmpty();
        graft.ok("config set", "tuned", "level", "3");
        graft.restart();
        assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 1.0.0 level 3");
    }

    @Test
    void startsDegradedOnTheLastGoodContentUnlessStrict() throws Exception {
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.write("config/tuned.ini", "level = 2\n");
        graft.serve();
        graft.stop();
        graft.write("config/tuned.ini", "level = many\n");
        graft.drop(Jar.of("shout", "1.0.0"));
        assertThat(graft.cli("serve", "--port", "0", "--strict").fails(1)).contains("config/tuned.ini, line 1");
        graft.serve();
        assertThat(graft.server.out()).contains("degraded");
        assertThat(graft.ok("status")).startsWith("degraded").contains("config/tuned.ini was rejected");
        assertThat(graft.ok("run tuned-show") + graft.ok("run shout")).contains("level 2", "shout 1.0.0");
    }

    @Test
    void startsTheOthersWhenAPluginFailsAndBringsItBackWhenItsSettingsAreMended() throws Exception {
        graft.environment.put("ORDER", "calm");
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.drop(Jar.plain("1.0.0"));
        graft.write("config/tuned.ini", "order = ${env:ORDER}\n");
        graft.serve();
        graft.stop();
        graft.trace();
        graft.environment.put("ORDER", "throw");
        graft.serve();
        assertThat(graft.trace()).containsOnlyOnce("plain 1.0.0 start").doesNotContain("plain 1.0.0 stop");
        assertThat(graft.ok("plugin list"))
                .containsPattern("plain +1.0.0 +active")
                .containsPattern("tuned +1.0.0 +failed .*told to throw");
        graft.ok("plugin install", graft.outside(Jar.of("shout", "1.0.0")));
        graft.ok("config set", "tuned", "order", "calm");
        assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 1.0.0 level 1");
        assertThat(graft.ok("status")).startsWith("ready");
    }

    @Test
    void turnsUnreadyOnSigtermAndLetsCallsFinish() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.drop(Jar.plain("1.0.0"));
        graft.serve();
        Run call = graft.cli("run", "hold", "go").awaitOutput("holding");
        graft.server.signal("TERM");
        Graft.eventually(
                () -> assertThat(graft.http("GET", "/readyz", "").status()).isEqualTo(503));
        graft.outside("go", "");
        assertThat(call.ok()).contains("released");
        graft.server.ok();
        assertThat(graft.trace()).endsWith("plain 1.0.0 stop");
    }

    @Test
    void stopsAtTheDeadlineWhateverACallDoes() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.write("config/graft.ini", "shutdown-timeout = 100ms\n");
        graft.serve();
        Run call = graft.cli("run", "hold", "never", "--deaf").awaitOutput("holding");
        graft.stop();
        assertThat(call.fails(1)).contains("the server is stopping");
    }

    @Test
    void refusesDataOfANewerFormatAndLeavesItAlone() throws Exception {
        graft.write("data/format", "2\n");
        assertThat(graft.cli("serve", "--port", "0").fails(1))
                .contains("has format 2, written by a newer Graft")
                .hasLineCount(1);
        assertThat(graft.home.resolve("data").toFile().list()).containsExactly("format");
    }

    @Test
    void startsTheOthersWhenAStrategyHangsInTheCheck() throws Exception {
        graft.environment.put("ORDER", "calm");
        for (String fixture : List.of("shout", "styles", "tuned")) {
            graft.drop(Jar.of(fixture, "1.0.0"));
        }
        graft.write("config/graft.ini", "start-timeout = 2s\n");
        graft.write("config/shout.ini", "style = upper\nstyle.upper.order = ${env:ORDER}\n");
        graft.serve();
        graft.environment.put("ORDER", "hang");
        graft.restart();
        assertThat(graft.ok("plugin list"))
                .containsPattern("shout +1.0.0 +failed")
                .containsPattern("tuned +1.0.0 +active");
    }
}
