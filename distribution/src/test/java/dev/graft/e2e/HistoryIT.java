package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HistoryIT extends EndToEnd {
    @BeforeEach
    void install() throws IOException {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.write("config/shout.ini", "mark = 1\n");
    }

    @Test
    void rollsBackCodeAndSettingsTogetherAndStaysSoAcrossARestart() throws Exception {
        graft.serve();
        graft.drop(Jar.of("shout", "2.0.0"));
        graft.ok("reload");
        graft.write("config/shout.ini", "mark = 2\ntext = yo\n");
        graft.ok("reload");
        graft.fails("config set", "shout", "mark", "x");
        assertThat(graft.ok("diff", "1"))
                .isEqualTo("plugins:\n  shout 1.0.0 -> 2.0.0\nsettings:\n  shout/mark: 1 -> 2\n  shout/text: yo added");
        assertThat(graft.ok("rollback", "1")).startsWith("revision 4 is live");
        graft.restart();

        assertThat(graft.ok("run shout")).isEqualTo("shout 1.0.0 mark 1 hi");
        assertThat(graft.ask("status").object("result").texts("overruled"))
                .containsExactly("config/shout.ini", "plugins/shout.jar");
        assertThat(graft.ask("history").objects("result"))
                .extracting(row -> row.text("origin") + ": " + row.text("summary"))
                .containsExactly(
                        "files: shout 1.0.0 added, shout/mark",
                        "files: shout 1.0.0 -> 2.0.0",
                        "files: shout/mark, shout/text",
                        "config set: setting shout/mark",
                        "rollback to 1: shout 2.0.0 -> 1.0.0, shout/mark, shout/text");
        graft.write("config/shout.ini", "mark = 3\n");
        graft.awaitAnswer("run shout", "shout 1.0.0 mark 3 hi");
    }

    @Test
    void saysWhatADryRunWouldChangeAndRestartAndDisturbsNothing() throws Exception {
        graft.drop(Jar.of("plain", "1.0.0"));
        graft.drop(Jar.of("styles", "1.0.0"));
        graft.serve();
        graft.trace();
        assertThat(graft.ok(
                        "apply",
                        "--dry-run",
                        graft.outside(Jar.of("shout", "2.0.0")),
                        graft.outside(Jar.of("plain", "2.0.0")),
                        graft.outside("plain.ini", "a = 1\n")))
                .contains(
                        "shout 1.0.0 -> 2.0.0",
                        "plain/a: 1 added",
                        "while serving:\n  shout\n  styles",
                        "could not be tried:\n  plain");
        assertThat(graft.fails("apply", "--dry-run", graft.outside("shout.ini", "mark = x\n")))
                .contains("would be rejected");
        assertThat(graft.trace()).isEmpty();
        assertThat(graft.ok("history")).hasLineCount(2);
        assertThat(graft.ok("run shout", "--style", "upper")).startsWith("shout 1.0.0 mark 1 styles");
    }

    @Test
    void prunesOldRevisionsAndTheirJars() throws Exception {
        graft.write("config/graft.ini", "keep-revisions = 3\n");
        graft.serve();
        for (int number = 1; number <= 10; number++) {
            graft.ok("plugin install", graft.outside(Jar.of("shout", "2.0." + number)));
        }
        assertThat(graft.home.resolve("data/revisions").toFile().list()).hasSize(3);
        assertThat(graft.home.resolve("data/store").toFile().list())
                .as("three jars, and the three watched files")
                .hasSize(6);
        assertThat(graft.fails("rollback", "8")).contains("no longer kept");
        graft.ok("rollback", "9");
        assertThat(graft.ok("run shout")).startsWith("shout 2.0.8");
    }
}
