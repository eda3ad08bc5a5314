package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.SocketException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What plugins and the machine can do to the process as a whole. */
class ProcessIT extends EndToEnd {
    private void assertFollowsEdits() throws IOException {
        graft.write("config/shout.ini", "mark = 7\n");
        graft.awaitAnswer("run shout", "shout 1.0.0 mark 7 hi");
    }

    @BeforeEach
    void install() throws IOException {
        graft.drop(Jar.of("shout", "1.0.0"));
    }

    @Test
    void endsAsAFailureThatNamesThePluginWhichExits() throws Exception {
        graft.drop(Jar.unruly("exit", "command"));
        graft.serve();
        graft.cli("run", "unruly").status();
        assertThat(graft.server.fails(1)).contains("unruly 1.0.0 has called System.exit");
    }

    @Test
    void failsARunWithNoServerWhosePluginExits() throws Exception {
        graft.drop(Jar.unruly("exit", "command"));
        assertThat(graft.cli("run", "unruly").fails(1)).contains("unruly 1.0.0 has called System.exit");
    }

    @Test
    void letsASlowShutdownHookFinishAfterAnExit() throws Exception {
        graft.drop(Jar.unruly("exit", "command"));
        graft.drop(Jar.unruly("flush-slowly", "shutdown-hook").named("slow"));
        graft.serve();
        graft.cli("run", "unruly").status();
        graft.server.fails(1);
        assertThat(graft.home.resolve("outside/flushed")).hasContent("x");
    }

    @Test
    void refusesAPluginsRemovalOfAPartOfGraft() throws Exception {
        graft.drop(Jar.unruly("stop-platform", "command"));
        graft.serve();
        assertThat(graft.fails("run unruly")).contains("unruly 1.0.0 may not stop org.apache.felix.configadmin");
        assertFollowsEdits();
    }

    @Test
    void takesBackTheStreamsThatAPluginHasReplaced() throws Exception {
        graft.drop(Jar.unruly("take-streams", "command").named("taker"));
        graft.drop(Jar.unruly("print", "command"));
        graft.serve();
        graft.ok("run taker");
        Graft.eventually(() -> {
            graft.ok("run unruly");
            assertThat(graft.ok("logs")).contains("to-out", "worker-died");
        });
    }

    @Test
    void namesTheLogHandlerThatFailsAnotherPluginsStartAndDropsItWithItsPlugin() throws Exception {
        graft.drop(Jar.unruly("error", "named-log-handler").named("handler"));
        graft.serve();
        graft.outside("armed", "");
        graft.drop(Jar.unruly("log", "start"));
        assertThat(graft.fails("reload")).contains("a hook or handler of handler 1.0.0 has thrown AssertionError");
        graft.ok("plugin remove", "handler");
        Graft.eventually(() -> graft.ok("reload"));
    }

    @Test
    void refusesAPluginsStopOfTheFramework() throws Exception {
        graft.drop(Jar.unruly("stop-framework", "command"));
        graft.serve();
        assertThat(graft.fails("run unruly")).contains("unruly 1.0.0 may not stop the framework");
        assertFollowsEdits();
    }

    @ParameterizedTest
    @CsvSource({"exit,called System.exit", "hidden-halt,while this plugin was starting", "crash,crash.log"})
    void setsAPluginAsideThatEndsTheProcessAtEachStart(String deed, String cause) throws Exception {
        graft.environment.merge("GRAFT_JAVA_OPTS", " -XX:-CreateCoredumpOnCrash", String::concat);
        graft.drop(Jar.unruly(deed, "start"));
        graft.serve();
        graft.stop();
        graft.outside("armed", "");
        for (int start = 1; start <= 2; start++) {
            graft.cli("serve", "--port", "0").status();
        }

        graft.serve();
        assertThat(graft.ok("status")).startsWith("degraded").contains("unruly 1.0.0 is set aside", cause);
        assertFollowsEdits();
        graft.restart();
        graft.delete("outside/armed");
        graft.ok("plugin start", "unruly");
        assertThat(graft.ok("status")).startsWith("ready");
        assertThat(graft.home.resolve("data/quarantine.json")).content().doesNotContain("twice");
    }

    @Test
    void findsThePluginThatHaltsSomeTimeAfterTheStart() throws Exception {
        graft.drop(Jar.of("halting", "1.0.0"));
        for (int start = 1; start <= 2; start++) {
            graft.serve();
            graft.outside("go", "");
            graft.server.status();
            graft.delete("outside/go");
        }
        graft.serve();
        assertThat(graft.ok("plugin list"))
                .containsPattern("halting +1.0.0 +failed .*Runtime.halt")
                .containsPattern("shout +1.0.0 +active");
    }

    @Test
    void reloadsOnHangupAndKeepsItsAgentsFromTheClient() throws Exception {
        graft.environment.merge(
                "GRAFT_JAVA_OPTS",
                " -agentlib:jdwp=transport=dt_socket,server=y,suspend=n,quiet=y,address=127.0.0.1:" + Graft.freePort(),
                String::concat);
        // A signal that the build ignores, as under nohup, would stay ignored.
        graft.attach(
                graft.start(
                        List.of("env", "--default-signal=HUP", graft.install + "/bin/graft", "serve", "--port", "0")),
                graft.home.resolve("data"));
        graft.server.signal("HUP");
        Graft.eventually(() -> assertThat(graft.server.err()).contains("reloading"));
        assertThat(graft.cli("status").ok()).startsWith("ready");
    }

    @Test
    void letsASlowStopAndAShutdownHookFinish() throws Exception {
        graft.drop(Jar.unruly("flush-slowly", "stop,shutdown-hook"));
        graft.serve();
        graft.stop();
        assertThat(graft.home.resolve("outside/flushed")).hasContent("xx");
    }

    @Test
    void endsThoughAShutdownHookDoesNot() throws Exception {
        graft.write("config/graft.ini", "start-timeout = 2s\n");
        graft.drop(Jar.unruly("hang", "shutdown-hook"));
        graft.serve();
        graft.cli("stop").ok();
        graft.server.ok();
        assertThat(graft.server.err()).contains("a shutdown hook has not ended");
    }

    @Test
    void servesAndFollowsEditsAfterAFullHeap() throws Exception {
        graft.environment.merge("GRAFT_JAVA_OPTS", " -Xmx64m", String::concat);
        graft.drop(Jar.unruly("fill-heap", "command"));
        graft.serve();
        graft.cli("run", "unruly");
        graft.awaitTrace("unruly 1.0.0 fills the heap");
        // A client and the watcher have work to do meanwhile.
        for (int edit = 0; Files.notExists(graft.home.resolve("outside/emptied")) && edit < 300; edit++) {
            graft.write("config/shout.ini", "text = edit" + edit + "\n");
            try {
                graft.send("GET /readyz HTTP/1.1\r\nHost: localhost", "").close();
            } catch (SocketException whileThePortIsOpenedAnew) {
                // The server's answer does not matter yet.
            }
            Thread.sleep(200);
        }
        graft.write("config/shout.ini", "mark = 7\ntext = hi\n");
        Graft.eventually(() -> assertThat(graft.cli("run", "shout").ok()).contains("mark 7"));
        assertThat(graft.http("GET", "/healthz", "").status()).isEqualTo(200);
    }

    @Test
    void takesAnEditThatCameWhileNoDescriptorWasFreeAndLosesNothing() throws Exception {
        graft.drop(Jar.unruly("take-descriptors", "command"));
        graft.attach(
                graft.start(
                        List.of("sh", "-c", "ulimit -n 512; exec \"$0\" serve --port 0", graft.install + "/bin/graft")),
                graft.home.resolve("data"));
        graft.ok("config set", "shout", "text", "ho");
        Run taker = graft.cli("run", "unruly");
        Graft.eventually(() -> assertThat(graft.home.resolve("outside/short")).exists());
        graft.write("config/shout.ini", "mark = 7\n");
        Graft.eventually(() -> assertThat(graft.server.err()).contains("Too many open files"));
        graft.outside("go", "");
        taker.ok();

        graft.awaitAnswer("run shout", "shout 1.0.0 mark 7 ho");
        assertThat(graft.ok("verify")).startsWith("all is sound");
    }

    @Test
    void logsWhatAPluginPrintsAndWhatKillsItsThreadsWhateverItDoesToTheJdksLog() throws Exception {
        graft.drop(Jar.unruly("print", "command"));
        graft.write("config/vault.ini", "password = hunter2\n");
        graft.serve();
        graft.ok("run unruly");
        graft.ok("config set", "shout", "mark", "2");
        assertThat(graft.ok("logs"))
                .contains("INFO  unruly: to-out", "WARN  unruly: to-err with ******", "revision 2 is live")
                .containsPattern("ERROR unruly: the thread .* has died\n.*worker-died");
    }

    @Test
    void countsWhatAStalledReaderOfTheLogMissesAndStillStops() throws Exception {
        graft.drop(Jar.unruly("log-much", "command"));
        graft.start(List.of("mkfifo", "pipe")).ok();
        graft.attach(
                graft.start(List.of("sh", "-c", "exec \"$0\" serve --port 0 2<>pipe", graft.install + "/bin/graft")),
                graft.home.resolve("data"));
        graft.ok("run unruly");
        assertFollowsEdits();
        assertThat(graft.ok("status")).contains("the log drops entries for standard error");
        assertThat(graft.http("GET", "/metrics", "").body()).containsPattern("graft_log_dropped_total [1-9]");
        graft.stop();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ar -Duser.country=EG", "tr -Duser.country=TR"})
    void storesAndSendsTheSameInAnyLocale(String locale) throws Exception {
        graft.environment.merge("GRAFT_JAVA_OPTS", " -Duser.language=" + locale, String::concat);
        graft.write("config/graft.ini", "log-level = INFO\n");
        graft.write(
                "plugins/plain-1.0.jar", Jar.empty("plain", "1.0.0").unbundled().bytes());
        graft.serve("--strict");
        graft.ok("config set", "shout", "mark", "12");
        graft.restart();
        assertThat(graft.cli("status").ok()).startsWith("ready on revision 2 ");
        assertThat(graft.ok("config get", "shout")).isEqualTo("mark = 12");
        assertThat(graft.ok("history")
                        + graft.ok("logs")
                        + graft.http("GET", "/metrics", "").body())
                .isASCII();
    }
}
