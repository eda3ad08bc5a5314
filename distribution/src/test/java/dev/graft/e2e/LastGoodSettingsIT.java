package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A rejected file means the settings before it, and never the defaults. */
class LastGoodSettingsIT extends EndToEnd {
    @Test
    void refusesAFirstStartWhoseOwnFileIsRejected() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.write("config/graft.ini", "max-calls = ${ref:shared/calls}\nlog-levle = info\n");
        graft.write("config/shared.ini", "calls = 5\n");
        for (String line : List.of("serve --port 0", "serve --port 0", "serve --port 0 --safe", "run anything")) {
            assertThat(graft.cli(line.split(" ")).fails(1))
                    .contains("config/graft.ini, line 2", "log-level")
                    .doesNotContain("line 1");
        }
        assertThat(graft.trace()).isEmpty();

        graft.write("config/graft.ini", "max-calls = ${ref:shared/calls}\n");
        graft.serve();
        graft.write("config/graft.ini", "log-levle = info\n");
        graft.restart();
        assertThat(graft.ok("config get", "graft")).isEqualTo("max-calls = 5");
    }

    @Test
    void setsPluginsAsideWhoseOnlyFilesAreRejectedUntilThoseAreMendedOrGone() throws Exception {
        for (String fixture : List.of("shout", "tuned", "declared", "tools")) {
            graft.drop(Jar.of(fixture, "1.0.0"));
        }
        graft.drop(Jar.plain("1.0.0"));
        graft.write("config/shout.ini", "text = yo\nmark = many\n");
        graft.write("config/tuned.ini", "level = 2\n");
        graft.write("config/tuned.yaml", "level: 3\n");
        graft.write("config/plain.pool~a.ini", "[open\n");
        graft.write("config/declared.ini", "[open\n");
        assertThat(graft.cli("run", "shout").fails(2)).contains("config/shout.ini, line 2");

        for (int start = 0; start < 2; start++) {
            graft.serve();
            assertThat(graft.ok("plugin list")
                            .lines()
                            .skip(1)
                            .map(line -> line.replaceAll("(\\w+) +\\S+ +(\\w+).*", "$1 $2")))
                    .containsExactly("declared failed", "plain failed", "shout failed", "tools active", "tuned failed");
            assertThat(graft.ok("status")).contains("config/shout.ini, line 2", "shout 1.0.0 cannot start");
            assertThat(graft.fails("plugin start", "shout")).contains("config/shout.ini is not live");
            graft.stop();
        }
        assertThat(graft.trace()).noneMatch(line -> line.matches("(declared|tuned) .*"));

        graft.serve();
        graft.write("config/shout.ini", "text = yo\nmark = 2\n");
        graft.delete("config/tuned.yaml");
        graft.delete("config/plain.pool~a.ini");
        graft.delete("config/declared.ini");
        graft.ok("reload");
        assertThat(graft.ok("status")).startsWith("ready");
        assertThat(graft.ok("run shout") + graft.ok("run tuned-show")).contains("mark 2 yo", "level 2");
    }

    @Test
    void takesALinkToNothingForAFileThatCannotBeRead() throws Exception {
        graft.write("config/shout.ini", "");
        Files.createSymbolicLink(graft.home.resolve("config/graft.ini"), graft.home.resolve("unmounted/graft.ini"));
        assertThat(graft.cli("serve", "--port", "0").fails(1))
                .contains("config/graft.ini is a link to a file that does not exist");
    }

    @Test
    void startsNoNewPluginWithoutItsFileOnASafeServer() throws Exception {
        graft.write("config/shout.ini", "mark = many\n");
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.serve("--safe");
        assertThat(graft.fails(
                        "plugin install",
                        graft.home.resolve("plugins/shout.jar").toString()))
                .contains("config/shout.ini is not live");
    }

    @Test
    void rejectsAnUpgradeThatWouldReadARejectedFileForTheFirstTime() throws Exception {
        graft.drop(Jar.plain("1.0.0").named("app"));
        graft.write("config/tuned.ini", "[open\n");
        graft.serve();
        graft.drop(Jar.of("tuned", "2.0.0").named("app"));
        assertThat(graft.fails("reload")).contains("app 2.0.0 cannot start: config/tuned.ini is not live");
        assertThat(graft.ok("plugin list")).containsPattern("app +1.0.0 +active");
    }

    @Test
    void tellsALateServiceNothingUntilItsRejectedFileIsGone() throws Exception {
        graft.drop(Jar.unruly("register-late", "command"));
        graft.write("config/late.ini", "[open\n");
        graft.serve();
        graft.ok("run unruly");
        graft.ok("config set", "other", "key", "1");
        assertThat(graft.trace()).noneMatch(line -> line.contains("late"));
        graft.delete("config/late.ini");
        graft.awaitTrace("unruly 1.0.0 late none");
    }

    @Test
    void keepsTheLastGoodSettingsWhileTheirPluginFailsOrIsStopped() throws Exception {
        graft.environment.put("ORDER", "calm");
        graft.drop(Jar.of("tuned", "1.0.0").named("other-name"));
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.write("config/tuned.ini", "level = 2\norder = ${env:ORDER}\n");
        graft.write("config/shout.ini", "mark = 2\n");
        graft.serve();
        graft.write("config/shout.ini", "mark = many\n");
        graft.fails("reload");
        graft.ok("plugin stop", "shout");
        graft.stop();
        graft.write("config/tuned.ini", "level = many\n");

        graft.environment.put("ORDER", "throw");
        graft.serve();
        assertThat(graft.ok("plugin list")).containsPattern("other-name +1.0.0 +failed");
        graft.environment.put("ORDER", "calm");
        graft.restart();
        graft.ok("plugin start", "shout");
        assertThat(graft.ok("run shout") + graft.ok("run tuned-show")).contains("mark 2", "level 2");
    }

    @Test
    void startsAFailedPluginOnTheFileThatHasWaitedForIt() throws Exception {
        graft.drop(Jar.unruly("error", "start"));
        graft.write("config/unruly.ini", "a = 1\n");
        graft.serve();
        graft.outside("armed", "");
        graft.restart();
        graft.write("config/unruly.ini", "a = 2\n");
        assertThat(graft.fails("reload")).contains("unruly's error");

        graft.delete("outside/armed");
        assertThat(graft.ok("plugin start", "unruly")).contains("unruly/a");
    }
}
