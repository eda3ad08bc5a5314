package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.ParseOptions;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ObservingIT extends EndToEnd {
    @Test
    void countsAndTracesCallsAndDescribesTheCommands() throws Exception {
        graft.write("plugins/evolve.jar", Files.readAllBytes(Archive.ROOT.resolve("plugins/evolve.jar")));
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.serve();
        Run trace = graft.cli("trace", "shout");
        Run changes = graft.cli("history", "--follow", "--json");
        Graft.eventually(() -> assertThat(trace.err()).contains("tracing"));

        graft.ok("run evolve", "--generations=1");
        graft.ok("run shout");
        graft.fails("run shout", "--mark=x");
        graft.fails("run nothing");
        graft.fails("config set", "shout", "mark", "x");
        assertThat(trace.awaitOutput(" end ").out().lines())
                .satisfiesExactly(
                        start -> assertThat(start)
                                .contains("#2 start shout: token owner; revision 1; shout 1.0.0; Style=plain"),
                        end -> assertThat(end).containsPattern("#2 end +shout: [\\d.]+ ms; ok;"));

        assertThat(graft.http("GET", "/metrics", "").body())
                .contains(
                        "graft_calls_total{command=\"shout\"} 2.0",
                        "graft_call_errors_total{command=\"shout\",status=\"400\"} 1.0",
                        "graft_call_duration_seconds_count{command=\"evolve\"} 1",
                        "graft_changes_total{outcome=\"rejected\"} 1.0",
                        "graft_plugins{state=\"active\"} 2.0",
                        "graft_draining_versions 0.0",
                        "graft_leaked_versions 0.0",
                        "jvm_memory_used_bytes")
                .doesNotContain("nothing");

        assertThat(paths())
                .containsExactly(
                        "/api/v1/commands/evolve",
                        "/api/v1/commands/shout",
                        "/api/v1/verbs/call/cancel",
                        "/api/v1/verbs/call/list",
                        "/api/v1/verbs/call/show",
                        "/api/v1/verbs/call/start");
        graft.ok("plugin install", graft.outside(Jar.of("tools", "1.0.0")));
        graft.ok("plugin remove", "shout");
        assertThat(paths()).contains("/api/v1/commands/hold").doesNotContain("/api/v1/commands/shout");
        Graft.eventually(() -> {
            graft.fails("config set", "work", "odrer", "x");
            assertThat(changes.out()).contains("\"token\":\"owner\"", "odrer");
        });

        graft.stop();
        trace.ok();
    }

    private Set<String> paths() throws IOException {
        SwaggerParseResult parsed = new OpenAPIV3Parser()
                .readContents(graft.http("GET", "/api/v1/openapi.json", "").body(), null, new ParseOptions());
        assertThat(parsed.getMessages()).isEmpty();
        return parsed.getOpenAPI().getPaths().keySet();
    }

    @Test
    void changesTheLogLiveAndLetsNoTextForgeALine() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        Run logs = graft.cli("logs", "-f").awaitOutput("revision 1 is live");

        graft.ok("config set", "graft", "log-levels.work", "warn");
        graft.ok("run work", "--order=muted");
        graft.ok("config unset", "graft", "log-levels.work");
        graft.ok("run work", "--order=a\n2026 ERROR forged");
        graft.ok("config set", "graft", "log-format", "json");
        graft.ok("run work", "--order=b\u2028{\"level\": \"ERROR\"}");

        assertThat(logs.awaitOutput("order=b").out())
                .contains("order=a\n  2026 ERROR forged")
                .contains(
                        "\"level\":\"INFO\",\"logger\":\"work\",\"message\":\"through SLF4J with Job[order=b\\n{\\\"level")
                .doesNotContain("muted");
        assertThat(graft.ok("logs", "-n", "2").lines()).hasSize(2);
        assertThat(graft.fails("config set", "graft", "log-levels.org.eclipse.jetty.io", "debug"))
                .contains("logs secrets");
    }
}
