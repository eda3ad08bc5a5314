package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PluginsIT extends EndToEnd {
    @Test
    void aPluginThatImplementsAnInterfaceOfTheFirstApiStillRuns() throws Exception {
        graft.serve();
        graft.ok(
                "plugin install",
                Snippet.plugin("old", 1, "return 1;")
                        .with("Import-Package", "dev.graft.api;version=\"[1.0,1.1)\",*")
                        .in(graft));
        assertThat(graft.ok("run old")).isEqualTo("1");
    }

    @Test
    void showsPluginsNoServiceOfItsOwnUnderAnInterfaceOfTheJdk() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        assertThat(graft.ok("run services")).contains("ConfigurationAdmin").doesNotContain("java.");
    }

    @Test
    void takesACommandFromAnActivatorOrTellsTheAuthorWhyNot() throws Exception {
        graft.serve();
        Jar jar = Jar.of("byhand", "1.0.0");
        assertThat(graft.fails("plugin install", graft.outside(jar.with("Way", "lambda"))))
                .contains("a lambda registered as a Command");
        assertThat(graft.fails("plugin install", graft.outside(jar.with("Way", "unbindable"))))
                .contains(
                        "Unbindable.worker: Thread cannot be read",
                        "Unbindable.times: its @Default",
                        "--json is Graft's own");
        graft.ok("plugin install", graft.outside(jar.with("Way", "sound")));
        assertThat(graft.ok("run byhand")).isEqualTo("by hand");
        graft.ok("plugin install", graft.outside(jar.with("Way", "late")));
        graft.awaitAnswer("run byhand", "by hand");
    }

    @Test
    void keepsAPluginStoppedAcrossARestart() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.drop(Jar.of("styles", "1.0.0"));
        graft.serve();
        graft.ok("plugin stop", "shout");
        graft.restart();
        assertThat(graft.ok("plugin list"))
                .containsPattern("shout +1.0.0 +stopped")
                .containsPattern("styles +1.0.0 +active");
        assertThat(graft.fails("run shout")).contains("unknown command");
        graft.ok("plugin start", "shout");
        assertThat(graft.ok("run shout", "--style", "upper")).isEqualTo("shout 1.0.0 mark 0 styles 1.0.0 mark 0 HI");
        assertThat(graft.ok("plugin show", "shout")).containsPattern("used by +styles 1.0.0");
    }

    @Test
    void runsTheHighestOfSeveralJars() throws Exception {
        graft.write("plugins/a.jar", Jar.of("shout", "1.10.0").bytes());
        graft.write("plugins/b.jar", Jar.of("shout", "1.9.0").bytes());
        graft.serve();
        assertThat(graft.ok("run shout")).startsWith("shout 1.10.0");
        assertThat(graft.ok("plugin list")).containsPattern("1.9.0 +superseded +plugins/b.jar");
        graft.delete("plugins/a.jar");
        graft.awaitAnswer("run shout", "shout 1.9.0 mark 0 hi");
    }

    @Test
    void namesTheUsersOfAPluginThatIsToBeRemovedUnlessForced() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.drop(Jar.of("styles", "1.0.0"));
        graft.write("config/shout.ini", "style = upper\n");
        graft.serve();
        assertThat(graft.fails("plugin remove", "styles"))
                .contains("shout 1.0.0 would break", "unknown strategy \"upper\"");
        assertThat(graft.fails("plugin remove", "shout"))
                .contains("styles 1.0.0", "package dev.graft.fixtures.shout.api");
        assertThat(graft.ok("run shout")).endsWith("HI");

        graft.ok("plugin remove", "styles", "--force");
        assertThat(graft.fails("run shout")).contains("unknown strategy \"upper\"");
        assertThat(graft.ok("run shout", "--style", "plain")).endsWith("hi");
        assertThat(graft.ok("status")).startsWith("degraded");
        graft.ok("rollback");

        graft.ok("plugin remove", "shout", "--force");
        assertThat(graft.ok("plugin list")).containsPattern("styles +1.0.0 +failed");
        graft.ok("rollback");
        assertThat(graft.ok("run shout")).endsWith("HI");
        assertThat(graft.ok("status")).startsWith("ready");
    }

    @Test
    void leavesAPluginAloneWhenAPackageThatItCanDoWithoutComesOrGoes() throws Exception {
        Jar optional = Jar.plain("1.0.0").importing("dev.graft.fixtures.shout.api;resolution:=optional");
        graft.drop(optional.named("early"));
        graft.serve();
        graft.ok("plugin install", graft.outside(Jar.of("shout", "1.0.0")));
        graft.ok("plugin install", graft.outside(optional.named("wired")));
        assertThat(graft.ok("plugin show", "shout")).containsPattern("used by +wired");
        graft.ok("plugin remove", "shout");
        graft.ok("plugin install", graft.outside(Jar.of("shout", "2.0.0")));
        assertThat(graft.trace())
                .filteredOn(line -> line.matches(".* (start|stop)"))
                .containsExactly("early 1.0.0 start", "wired 1.0.0 start");
    }

    @Test
    void keepsThePlatformsOwnLibrariesFromPlugins() throws Exception {
        graft.serve();
        assertThat(graft.fails(
                        "plugin install", graft.outside(Jar.plain("1.0.0").importing("org.eclipse.jetty.server"))))
                .contains("it needs package org.eclipse.jetty.server, and nothing provides it");
    }

    @Test
    void handsKeptObjectsAndFilesToTheNextVersion() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.drop(Jar.plain("1.0.0"));
        graft.serve();
        graft.ok("run count");
        graft.ok("apply", graft.outside(Jar.of("tools", "2.0.0")), graft.outside(Jar.plain("2.0.0")));
        assertThat(graft.ok("run count")).isEqualTo("2 in memory, 2 on disk");
        assertThat(graft.fails("run count", "--own")).contains("would pin this version");

        Graft.eventually(() -> assertThat(LeaksIT.openFiles(graft))
                .filteredOn(file -> file.endsWith("counted"))
                .hasSize(1));
        graft.ok("plugin remove", "tools");
        Graft.eventually(() -> assertThat(LeaksIT.openFiles(graft)).noneMatch(file -> file.endsWith("counted")));
        graft.ok("rollback");
        graft.restart();
        assertThat(graft.ok("run count")).isEqualTo("1 in memory, 3 on disk");
        assertThat(graft.trace()).contains("plain 2.0.0 visits 2", "plain 2.0.0 visits 3");
    }
}
