package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.json.Json;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CommandLineIT extends EndToEnd {
    @Test
    void endsWithTheStatusThatSaysWhatHappened() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.drop(Jar.of("tools", "1.0.0"));
        assertThat(graft.cli("status").fails(3)).contains("no server is running");
        assertThat(graft.cli("staus").fails(2)).contains("did you mean \"status\"?");
        assertThat(graft.cli("plugin", "lst").fails(2)).contains("did you mean \"list\"?");
        graft.serve();
        assertThat(graft.cli("run", "shot").fails(2)).contains("did you mean \"shout\"?");
        assertThat(graft.cli("run", "shout", "--mark", "x").fails(2))
                .contains("\"mark\" must be a whole number, not \"x\"");
        assertThat(graft.cli("run", "shout", "--style", "plane").fails(2)).contains("did you mean \"plain\"?");
        assertThat(graft.cli("run", "work", "--order", "refuse").fails(1))
                .startsWith("graft: the key")
                .hasLineCount(1);
        assertThat(graft.cli("run", "work", "--order", "throw").fails(1))
                .contains("told to throw")
                .hasLineCount(1);
        assertThat(graft.cli("config", "set", "shout", "mark", "x").fails(1)).contains("revision 1 is still live");
        assertThat(graft.cli("plugin", "install", "absent.jar").fails(2)).contains("outside/absent.jar does not exist");
    }

    @Test
    void everyVerbHasHelpAndPrintsJson() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.serve();
        graft.ok("plugin install", Archive.ROOT.resolve("extras/fleet").toString());
        Set<String> listed = Json.read(graft.cli("help", "--json").ok().getBytes(UTF_8))
                .members()
                .keySet();
        for (String verb : listed.stream()
                .filter(verb -> !Set.of("serve", "run", "help", "new", "config parse", "shell")
                        .contains(verb))
                .toList()) {
            assertThat(graft.ok(verb, "--help")).startsWith("Usage: graft " + verb);
        }
        assertThat(graft.cli("help", "shout").ok())
                .contains("Usage: graft run shout", "--style NAME", "strategies: plain");
        String file = graft.outside("shout.ini", "mark = 3\n");
        for (String line : List.of(
                "status",
                "reload",
                "commands",
                "strategies",
                "plugin list",
                "plugin show shout",
                "plugin stop shout",
                "plugin start shout",
                "config set shout mark 1",
                "config list",
                "config get shout",
                "config explain shout",
                "config schema shout",
                "config unset shout mark",
                "config check FILE",
                "config parse FILE",
                "apply FILE",
                "history",
                "diff",
                "rollback",
                "plugin remove shout",
                "stop")) {
            String[] words = Stream.of((line + " --json").split(" ", -1))
                    .map(word -> word.equals("FILE") ? file : word)
                    .toArray(String[]::new);
            String json = "{\"all\":" + graft.cli(words).ok() + "}";
            assertThat(Json.read(json.getBytes(UTF_8)).members().get("all"))
                    .as(line)
                    .isInstanceOfAny(Map.class, List.class);
        }
    }

    @Test
    void printsAsJsonWhatTheRouteAnswers() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        assertThat(graft.cli("run", "work", "--json").ok())
                .isEqualTo(graft.http("POST", "/api/v1/commands/work", "").body())
                .contains("\"result\":{\"best\":[1,2.5]}");
        assertThat(graft.cli("run", "work").ok()).contains("\"best\": [");
        graft.ok("plugin install", graft.outside(Jar.of("shout", "1.0.0")), graft.outside(Jar.of("styles", "1.0.0")));
        assertThat(graft.cli("run", "shout", "--style.upper.mark", "1", "--json")
                        .ok())
                .isEqualTo(graft.http("POST", "/api/v1/commands/shout", "{\"style.upper.mark\": 1}")
                        .body())
                .contains("is not chosen, so its parameters have no effect");
    }

    @Test
    void streamsInputAndOutputWhileTheCommandRuns() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        Run cat = graft.cli("run", "cat");
        String large = "ü😀 line\n".repeat(200_000);
        try (OutputStream in = cat.process().getOutputStream()) {
            in.write("first".getBytes(UTF_8));
            in.flush();
            cat.awaitOutput("first");
            in.write(large.getBytes(UTF_8));
        }
        assertThat(cat.ok().equals("first" + large)).isTrue();
        String script = graft.install + "/bin/graft";
        assertThat(graft.start(List.of("sh", "-c", "\"$0\" run cat <&-", script))
                        .ok())
                .isEmpty();
        assertThat(graft.start(List.of("sh", "-c", "\"$0\" status >/dev/full", script))
                        .fails(1))
                .contains("the output cannot be written");
    }

    @Test
    void runsCallsAtOnceAndCancelsTheOneWhoseCallerLeaves() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        Run staying = graft.cli("run", "hold", "go").awaitOutput("holding");
        graft.cli("run", "hold", "go").awaitOutput("holding").signal("TERM");
        graft.awaitTrace("tools 1.0.0 cancelled");
        graft.outside("go", "");
        assertThat(staying.ok()).endsWith("released on 1.0.0\n");
    }

    @Test
    void drawsProgressOnlyOnATerminal() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        assertThat(graft.cli("run", "work").fails(0)).isEmpty();
        graft.environment.put("GRAFT_JAVA_OPTS", "-Dgraft.terminal=true");
        assertThat(graft.cli("run", "work").fails(0)).contains("50% 1/2");
    }

    @Test
    void runsWithoutAServerAndLeavesTheDataToOneThatStartsMeanwhile() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.drop(Jar.of("shout", "1.0.0"));
        Run alone = graft.cli("run", "hold", "go").awaitOutput("holding");
        graft.serve();
        graft.ok("config set", "shout", "mark", "7");
        graft.outside("go", "");
        assertThat(alone.ok()).isEqualTo("holding on 1.0.0\nreleased on 1.0.0\n");
        assertThat(graft.ok("run count")).isEqualTo("1 in memory, 1 on disk");
        graft.stop();
        assertThat(graft.cli("run", "shout").ok()).isEqualTo("shout 1.0.0 mark 7 hi\n");
        assertThat(graft.cli("run", "count").ok()).isEqualTo("1 in memory, 2 on disk\n");
    }

    @Test
    void saysInOneLineWhyItCannotStart() throws Exception {
        graft.serve();
        assertThat(graft.cli("serve", "--port", "0").fails(1))
                .contains("another server is using")
                .hasLineCount(1);
        String port = Integer.toString(URI.create(graft.url()).getPort());
        assertThat(graft.cli("serve", "--port", port, "--graft-data", "other").fails(1))
                .contains("cannot listen on port " + port)
                .hasLineCount(1);

        graft.environment.put("JAVA_HOME", graft.home.resolve("jdk").toString());
        assertThat(graft.cli("status").fails(1))
                .contains("Java 17 or newer is needed")
                .hasLineCount(1);
        assertThat(graft.write("jdk/bin/java", "#!/bin/sh\necho 'openjdk version \"1.8.0_402\"' >&2\n")
                        .toFile()
                        .setExecutable(true))
                .isTrue();
        assertThat(graft.cli("status").fails(1))
                .contains("is version 1.8.0_402")
                .hasLineCount(1);
    }

    @Test
    void sendsNoTokenToThePortOfAServerThatHasDied() throws Exception {
        graft.serve();
        graft.server.process().destroyForcibly().waitFor();
        try (ServerSocket squatter =
                new ServerSocket(URI.create(graft.url()).getPort(), 1, InetAddress.getLoopbackAddress())) {
            graft.cli("status").fails(3);
            squatter.setSoTimeout(1);
            assertThatThrownBy(squatter::accept).isInstanceOf(SocketTimeoutException.class);
        }
    }

    @Test
    void reachesAnotherServerByUrlAndToken() throws Exception {
        graft.serve();
        graft.environment.put("GRAFT_HOME", graft.home.resolve("outside").toString());
        graft.environment.put("GRAFT_TOKEN", "wrong");
        assertThat(graft.cli("status", "--url", graft.url()).fails(1)).contains("token");
        graft.environment.put("GRAFT_TOKEN", graft.token());
        assertThat(graft.cli("status", "--url", graft.url()).ok()).startsWith("ready");
    }
}
