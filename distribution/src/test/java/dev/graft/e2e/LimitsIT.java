package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class LimitsIT extends EndToEnd {
    @Test
    void callsThatWaitForOnePluginLeaveThePlacesToOthers() throws Exception {
        String work = """
                if (!word.isEmpty()) {
                    Files.writeString(Path.of(System.getenv("FIXTURE_TRACE")), "begun\\n");
                    await(() -> new File(System.getenv("GRAFT_HOME"), "go").exists() ? "" : null);
                }
                return VERSION;""";
        String next =
                Snippet.plugin("work", 2, work).with("Graft-Swap", "restart").in(graft);
        graft.write("config/graft.ini", "max-calls = 3\nrestart-timeout = 1m\n");
        graft.serve();
        graft.ok(
                "plugin install",
                Snippet.plugin("work", 1, work).in(graft),
                Snippet.plugin("other", 1, "return 7;").in(graft));
        ExecutorService clients = Executors.newCachedThreadPool();
        Future<String> slow = clients.submit(() -> graft.ok("run work", "slow"));
        graft.awaitTrace("begun");
        Future<String> swap = clients.submit(() -> graft.ok("plugin install", next));
        List<Future<String>> others = new ArrayList<>();
        Graft.eventually(() -> {
            others.add(clients.submit(() -> graft.ok("run work")));
            assertThat(graft.ask("status").object("result").number("calls")).isGreaterThan(6);
        });
        assertThat(graft.ok("run other")).isEqualTo("7");
        graft.write("go", "");
        assertThat(slow.get()).isEqualTo("1");
        assertThat(swap.get()).contains("is live");
        assertThat(others.get(others.size() - 1).get()).isEqualTo("2");
        clients.shutdown();
    }

    private Socket call(String command, String body, String accept) throws IOException {
        return graft.send(
                "POST /api/v1/commands/" + command + " HTTP/1.1\r\nHost: localhost\r\nAccept: " + accept
                        + "\r\nAuthorization: Bearer " + graft.token(),
                body);
    }

    private void awaitCalls(int count) {
        Graft.eventually(() ->
                assertThat(graft.ask("status").object("result").number("calls")).isEqualTo(count));
    }

    @Test
    void refusesWhatIsPastALimitAndKeepsTheVerbsWorking() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.write("config/graft.ini", "max-calls = 2\nmax-body-bytes = 2000\n");
        graft.serve();
        assertThat(graft.http("POST", "/api/v1/commands/work", " ".repeat(2001)).status())
                .isEqualTo(413);

        try (Socket whole = call("hold", "{\"until\": \"never\"}", "application/json");
                Socket streamed = call("hold", "{\"until\": \"never\"}", "application/x-ndjson")) {
            awaitCalls(2);
            assertThat(graft.ask("run work").number("status")).isEqualTo(503);
            assertThat(graft.ok("config set", "work", "order", "mild")).contains("is live");
            assertThat(List.of(whole, streamed)).allMatch(Socket::isConnected);
        }
        awaitCalls(0);
        assertThat(graft.trace()).filteredOn(line -> line.contains("cancelled")).hasSize(2);
        Graft.eventually(() -> graft.ok("run work"));

        graft.ok("config set", "graft", "max-calls", "1");
        for (int i = 0; i < 200; i++) {
            graft.ok("run work");
        }

        graft.ok("config set", "graft", "call-timeout", "300ms");
        JsonObject late = graft.ask("run hold", "never");
        assertThat(late.number("status")).isEqualTo(504);
        assertThat(late.text("detail")).contains("call-timeout");
    }

    @Test
    void holdsUpACommandWhoseCallerDoesNotRead() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        try (Socket idle = call("flood", "", "application/x-ndjson")) {
            graft.awaitTrace("tools 1.0.0 held up");
            assertThat(idle.getInputStream().read()).isEqualTo('H');
            assertThat(graft.ask("run gauge").object("result").number("heap")).isLessThan(100 << 20);
        }
        awaitCalls(0);
    }
}
