package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ShellIT extends EndToEnd {
    @Test
    void runsAScriptUntilALineFails() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.serve();
        Run script = graft.cli("shell");
        type(script, """
                # A comment, and a line that goes on.
                graft config set shout \\
                    mark '7'
                run shout
                run shout --mark "not a number"
                config set shout mark 8
                """);
        assertThat(script.fails(2)).contains("\"not a number\"").endsWith("stopped at standard input, line 5\n");
        assertThat(script.out()).endsWith("shout 1.0.0 mark 7 hi\n");
        assertThat(graft.ok("config get", "shout", "mark")).isEqualTo("7");

        assertThat(suggested("run", "")).containsExactly("shout");
        assertThat(suggested("config", "set", "sh")).containsExactly("shout");
        assertThat(suggested("config", "set", "shout", "m")).containsExactly("mark");
        assertThat(suggested("run", "shout", "--st")).contains("--style");
        assertThat(suggested("run", "shout", "--style", "")).containsExactly("plain");
        graft.ok("plugin install", graft.outside(Jar.of("styles", "1.0.0")));
        assertThat(suggested("run", "shout", "--mark", "1", "--style=u")).containsExactly("--style=upper");

        String asBashWould = """
                . "$0/share/completion/graft.bash"
                COMP_LINE='graft run shout --style=' COMP_POINT=24
                PATH=$0/bin:$PATH _graft graft '' && echo "${COMPREPLY[*]}"
                """;
        assertThat(graft.start(List.of("bash", "-c", asBashWould, graft.install.toString()))
                        .ok())
                .contains("plain", "upper")
                .doesNotContain("--style");

        graft.ok("plugin remove", "styles", "shout");
        assertThat(suggested("run", "")).isEmpty();
    }

    @Test
    void completesCancelsAndKeepsNoSecretAtAKeyboard() throws Exception {
        assumeTrue(graft.start(List.of("sh", "-c", "script --version | grep util-linux"))
                        .status()
                == 0);
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        graft.environment.put("TERM", "xterm");
        graft.environment.put("GRAFT", graft.install + "/bin/graft");
        Run shell =
                graft.start(List.of("script", "-qefc", "stty cols 200 rows 50; exec \"$GRAFT\" shell", "/dev/null"));

        prompted(shell, 1, "run hol\tnever\r").awaitOutput("holding");
        type(shell, "\003");
        prompted(shell, 2, "run work --key hunter2\r");
        prompted(shell, 3, "run work --kye hunter2\r");
        prompted(shell, 4, "config set work key hunter2\r");
        prompted(shell, 5, "config set work order 'at ease'\r");
        prompted(shell, 6, " run cat\r");
        // The terminal takes Ctrl-D for the end of input only once the prompt has let go of it.
        Graft.eventually(() -> assertThat(shell.process().descendants())
                .anySatisfy(child -> assertThat(Path.of("/proc/" + child.pid() + "/comm"))
                        .content()
                        .isEqualTo("cat\n")));
        type(shell, "typed\n\004");
        assertThat(prompted(shell, 7, "exit\r").ok()).contains("typed\r\ntyped\r\n");

        assertThat(Files.readAllLines(graft.home.resolve("data/shell-history")))
                .containsExactly("run hold never", "config set work order 'at ease'");
        assertThat(graft.ok("config get", "work", "order")).isEqualTo("at ease");
        // A call is counted once it has ended.
        Graft.eventually(() -> assertThat(graft.http("GET", "/metrics", "").body())
                .contains("graft_calls_total{command=\"hold\"} 1.0"));
    }

    /** Types at the nth prompt, which is when the shell turns on bracketed paste for the nth time. */
    private static Run prompted(Run shell, int nth, String keys) throws IOException {
        Graft.eventually(() -> assertThat(shell.out().split("\\[\\?2004h", -1)).hasSizeGreaterThan(nth));
        type(shell, keys);
        return shell;
    }

    private static void type(Run run, String keys) throws IOException {
        run.process().getOutputStream().write(keys.getBytes(UTF_8));
        run.process().getOutputStream().flush();
    }

    private List<String> suggested(String... words) throws Exception {
        String[] arguments = new String[words.length + 1];
        arguments[0] = "--";
        System.arraycopy(words, 0, arguments, 1, words.length);
        JsonObject answer = graft.ask("complete", arguments);
        assertThat(answer.text("detail")).isEmpty();
        return answer.text("output").lines().toList();
    }
}
