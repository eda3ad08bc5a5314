package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.access.Rights;
import dev.graft.cli.arguments.VerbList;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What is cancelled or revoked stays so, and slow clients keep nobody out. */
class GuardsIT extends EndToEnd {
    // These wait for nothing once their body has come.
    private static final Set<String> NEVER_QUEUED = Set.of("token create", "token revoke", "stop", "verify", "reload");

    /** A verb that is added is an admin's, and must then pass the tests here or say why it need not. */
    private List<String> verbsThatChangeSomething() throws Exception {
        Set<String> changeNothing = Set.of("config check", "token list", "export", "call start", "call cancel", "run");
        Rights viewer = new Rights("", Rights.Role.VIEWER, List.of());
        List<String> verbs = new ArrayList<>();
        for (String verb : new VerbList().below("").keySet()) {
            JsonObject help = graft.ask(verb, "--help");
            if (!viewer.mayUse(verb)
                    && !changeNothing.contains(verb)
                    && help.text("detail").isEmpty()) {
                assertThat(help.text("output")).as(verb).contains("--if-revision");
                verbs.add(verb);
            }
        }
        return verbs;
    }

    /** Sends a request but for the last byte of its body, which is a space. */
    private Socket begin(String route, String token, String body) throws IOException {
        Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), URI.create(graft.url()).getPort());
        socket.setSoTimeout(60_000);
        socket.getOutputStream()
                .write(("POST /api/v1/" + route.replace(' ', '/')
                                + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nAuthorization: Bearer " + token
                                + "\r\nExpect: 100-continue\r\nContent-Length: " + (body.length() + 1) + "\r\n\r\n")
                        .getBytes(UTF_8));
        assertThat(new String(socket.getInputStream().readNBytes(25), UTF_8))
                .isEqualTo("HTTP/1.1 100 Continue\r\n\r\n");
        socket.getOutputStream().write(body.getBytes(UTF_8));
        return socket;
    }

    private static String finish(Socket request) throws IOException {
        request.getOutputStream().write(' ');
        return answer(request);
    }

    private static String answer(Socket request) throws IOException {
        try (request) {
            return new String(request.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void noVerbTakesEffectOnceItsTokenIsRevokedOrItsCallerHasLeft() throws Exception {
        graft.write("config/graft.ini", "start-timeout = 1m\n");
        graft.serve();
        graft.ok("apply", graft.outside(Jar.empty("on", "1.0.0")), graft.outside(Jar.empty("off", "1.0.0")));
        graft.ok("plugin stop", "off");
        graft.ok("config set", "a", "b", "1");
        graft.ok("feature install", "eventadmin");
        String jar = graft.outside(Jar.empty("on", "2.0.0"));
        Map<String, List<String>> queued = Map.ofEntries(
                entry("apply", List.of(jar)),
                entry("rollback", List.of()),
                entry("plugin install", List.of(jar)),
                entry("plugin upgrade", List.of(jar)),
                entry("plugin remove", List.of("on")),
                entry("plugin stop", List.of("on")),
                entry("plugin start", List.of("off")),
                entry("feature install", List.of("configurator")),
                entry("feature remove", List.of("eventadmin")),
                entry("config set", List.of("a", "b", "2")),
                entry("config unset", List.of("a", "b")));
        List<String> verbs = verbsThatChangeSomething();
        assertThat(verbs).filteredOn(verb -> !NEVER_QUEUED.contains(verb)).hasSameElementsAs(queued.keySet());

        long before = graft.revision();
        String blocker = Snippet.plugin("blocker", 1, "return 1;").starting("""
                Files.writeString(Path.of(System.getenv("FIXTURE_TRACE")), "begun\\n");
                while (!new File(System.getenv("GRAFT_HOME"), "go").exists()) { Thread.sleep(20); }""").in(graft);
        String leaver = graft.ok("token create", "leaver", "--role", "admin");
        Socket underWay = begin("verbs/apply", leaver, Json.write(Map.of("graft-arguments", List.of(blocker))));
        underWay.getOutputStream().write(' ');
        graft.awaitTrace("begun");
        List<Socket> inBody = new ArrayList<>(List.of(begin("uploads/batch/a.jar", leaver, "PK")));
        List<Socket> inQueue = new ArrayList<>();
        for (String verb : verbs) {
            String body = Json.write(Map.of("graft-arguments", queued.getOrDefault(verb, List.of())));
            inBody.add(begin("verbs/" + verb, leaver, body));
            if (queued.containsKey(verb)) {
                inQueue.add(begin("verbs/" + verb, leaver, body));
                inQueue.get(inQueue.size() - 1).getOutputStream().write(' ');
                try (Socket left = begin("verbs/" + verb, graft.token(), body)) {
                    left.getOutputStream().write(' ');
                }
            }
        }
        // The server looks for callers that have left four times a second.
        Thread.sleep(2000);
        graft.ok("token revoke", "leaver");
        graft.write("go", "");

        inQueue.add(underWay);
        for (Socket request : inQueue) {
            assertThat(answer(request)).contains("was cancelled, and has changed nothing: its token was revoked");
        }
        for (Socket request : inBody) {
            assertThat(finish(request)).startsWith("HTTP/1.1 401");
        }
        assertThat(graft.ok("config set", "a", "c", "1")).startsWith("revision " + (before + 1) + " is live");
        assertThat(graft.ok("plugin list")).doesNotContain("blocker");
        try (var files = Files.walk(graft.home.resolve("data"))) {
            assertThat(files).noneMatch(file -> file.endsWith("batch/a.jar"));
        }
    }

    @Test
    void bodiesThatHaveNotComeHoldNoThreadAndNoPlace() throws Exception {
        graft.write("config/graft.ini", "max-calls = 1\n");
        graft.serve();
        graft.ok(
                "apply",
                Snippet.plugin("threads", 1, "return Thread.getAllStackTraces().size();")
                        .in(graft));
        List<Socket> slow = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            slow.add(begin(
                    List.of("commands/threads", "verbs/status", "uploads/b/" + i)
                            .get(i % 3),
                    graft.token(),
                    "{}"));
        }
        assertThat(Integer.parseInt(graft.ok("run threads"))).isLessThan(80);
        for (Socket request : slow.subList(0, 3)) {
            assertThat(finish(request)).startsWith("HTTP/1.1 200");
        }
        for (Socket request : slow) {
            request.close();
        }
    }
}
