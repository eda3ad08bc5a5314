package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HttpIT extends EndToEnd {
    private static final String WORK = "/api/v1/commands/work";

    @BeforeEach
    void install() throws IOException {
        graft.drop(Jar.of("tools", "1.0.0"));
    }

    private static void assertProblem(Graft.Reply response, int status, String detail) throws IOException {
        assertThat(response.status()).isEqualTo(status);
        assertThat(response.type()).isEqualTo("application/problem+json");
        JsonObject problem = Json.read(response.body().getBytes(UTF_8));
        assertThat(problem.number("status")).isEqualTo(status);
        assertThat(problem.text("detail")).contains(detail).doesNotContain("\tat ");
    }

    @Test
    void answersEachFailureWithAProblemDocument() throws Exception {
        graft.serve();
        assertThat(graft.http("GET", "/healthz", "", "Authorization", "none").status())
                .isEqualTo(200);
        assertThat(graft.http("GET", "/readyz", "", "Authorization", "none").status())
                .isEqualTo(200);
        assertProblem(graft.http("POST", WORK, "{}", "Authorization", "Bearer wrong"), 401, "token");
        assertProblem(graft.http("POST", "/api/v1/verbs/stop", "{}", "Authorization", "none"), 401, "token");
        assertProblem(graft.http("POST", WORK, "{\"order\": "), 400, "invalid JSON at line 1");
        assertProblem(graft.http("POST", WORK, "{\"ordr\": 1}"), 400, "did you mean \"order\"?");
        assertProblem(graft.http("POST", WORK, "{\"order\":" + "[".repeat(100_000)), 400, "nested");
        assertProblem(graft.http("POST", WORK + "?profile=none", "{}"), 400, "unknown profile");
        assertProblem(graft.http("POST", "/api/v1/commands/status", "{}"), 404, "unknown command");
        assertProblem(graft.http("GET", WORK, ""), 405, "POST");
        assertProblem(graft.http("POST", WORK, "{\"order\": \"refuse\"}"), 422, "does not fit");
        assertProblem(graft.http("POST", WORK, "{\"order\": \"throw\"}"), 500, "told to throw");
    }

    @Test
    void refusesALargeBodyBeforeItIsSent() throws Exception {
        graft.serve();
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), URI.create(graft.url()).getPort())) {
            String head = "POST " + WORK + " HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + graft.token();
            socket.getOutputStream().write((head + "\r\nContent-Length: 40000000\r\n\r\n").getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 413");
        }
    }

    @Test
    void streamsEventsThatEndInAResultOrAnError() throws Exception {
        graft.serve();
        Function<Graft.Reply, List<String>> events = response ->
                response.body().lines().filter(line -> !line.contains("alive")).toList();
        assertThat(events.apply(graft.http("POST", WORK, "{}", "Accept", "application/x-ndjson")))
                .containsExactly(
                        "{\"type\":\"progress\",\"done\":1,\"total\":2}",
                        "{\"type\":\"report\",\"series\":\"best\",\"x\":1.0,\"y\":0.5}",
                        "{\"type\":\"result\",\"result\":{\"best\":[1,2.5]},\"revision\":1}");
        assertThat(events.apply(graft.http("POST", WORK, "{\"order\": \"throw\"}", "Accept", "application/x-ndjson")))
                .last()
                .asString()
                .startsWith("{\"type\":\"error\"");
        assertThat(graft.http("POST", "/api/v1/commands/cat", "{\"graft-input\": \"given\"}")
                        .body())
                .contains("\"output\":\"given\"");
    }

    @Test
    void movesToAnotherPortLiveUnlessThatIsTaken() throws Exception {
        graft.write("config/graft.ini", "port = 0\n");
        graft.attach(graft.cli("serve"), graft.home.resolve("data"));
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThat(graft.fails("config set", "graft", "port", Integer.toString(taken.getLocalPort())))
                    .contains("cannot listen");
        }
        assertThat(Files.readString(graft.home.resolve("data/address")).strip()).isEqualTo(graft.url());
        String port = Integer.toString(Graft.freePort());
        graft.cli("config", "set", "graft", "port", port).ok();
        assertThat(Files.readString(graft.home.resolve("data/address"))).contains(port);
        assertThat(graft.cli("status").ok()).startsWith("ready");
    }

    @Test
    void writesBothKindsOfPluginLoggingToOneLog() throws Exception {
        graft.serve();
        graft.ok("run work");
        Graft.eventually(() -> assertThat(
                        List.of(graft.server.err(), Files.readString(graft.home.resolve("data/logs/graft-0.log"))))
                .allSatisfy(log -> assertThat(log)
                        .contains("INFO  work: through SLF4J", "through the Log Service\n  forged line")));
    }
}
