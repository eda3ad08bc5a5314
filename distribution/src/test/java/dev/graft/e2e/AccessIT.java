package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class AccessIT extends EndToEnd {
    private static final String VERBS = "/api/v1/verbs/";
    private static final Set<String> VIEWS = Set.of(
            "status",
            "commands",
            "strategies",
            "plugin list",
            "plugin show",
            "feature list",
            "config list",
            "config get",
            "config explain",
            "config schema",
            "history",
            "diff",
            "trace",
            "logs",
            "console",
            "complete",
            "fleet status",
            "fleet history",
            "call list",
            "call show");

    private Graft.Reply as(String token, String method, String path, String body) throws IOException {
        return graft.http(method, path, body, "Authorization", "Bearer " + token);
    }

    /** Sends a request as it is written, which Java's own client would not. */
    private String raw(String head) throws IOException {
        try (Socket socket = graft.send(head + "\r\nConnection: close", "")) {
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void holdsEveryRouteToEveryRole() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        String revoked = graft.ok("token create", "gone", "--role", "admin");
        graft.ok("token revoke", "gone");
        List<String> tokens = List.of(
                "",
                revoked,
                graft.ok("token create", "ci", "--role", "caller", "--allow", "work"),
                graft.ok("token create", "eye", "--role", "viewer"),
                graft.ok("token create", "ops", "--role", "admin"));

        // The statuses for no token, a revoked one, a caller, a viewer and an admin.
        Map<String, String> routes = new LinkedHashMap<>();
        routes.put("GET /healthz", "200 200 200 200 200");
        routes.put("GET /readyz", "200 200 200 200 200");
        routes.put("GET /", "401 401 403 200 200");
        routes.put("GET /console/index.html", "401 401 403 200 200");
        routes.put("GET /sign-in/guess", "401 401 401 401 401");
        routes.put("GET /metrics", "401 401 403 200 200");
        routes.put("GET /api/v1/openapi.json", "401 401 200 200 200");
        routes.put("GET /api/v1/session", "401 401 200 200 200");
        routes.put("POST /api/v1/commands/work", "401 401 200 403 200");
        routes.put("POST /api/v1/commands/count", "401 401 403 403 200");
        routes.put("POST /api/v1/commands/none", "401 401 403 403 404");
        routes.put("POST /api/v1/uploads/a/b.ini", "401 401 403 403 200");
        routes.put("POST /api/v1/inputs/guess", "401 401 404 404 404");
        routes.put("GET /elsewhere", "401 401 404 404 404");
        List<String> verbs = Pattern.compile("(?m)^  ([a-z]+(?: [a-z]+)?)  ")
                .matcher(graft.cli("help").ok())
                .results()
                .map(line -> line.group(1))
                .toList();
        assertThat(verbs).contains("stop", "token create", "plugin install").hasSizeGreaterThan(25);
        for (String verb : verbs) {
            // The client carries out some verbs itself.
            if (graft.ask(verb, "--help").number("status") != 404) {
                routes.put(
                        "POST " + VERBS + verb.replace(' ', '/'),
                        "401 401 %s %s 200"
                                .formatted(verb.startsWith("call ") ? 200 : 403, VIEWS.contains(verb) ? 200 : 403));
            }
        }

        for (Map.Entry<String, String> route : routes.entrySet()) {
            String[] parts = route.getKey().split(" ", 2);
            String body = parts[1].startsWith(VERBS) ? "{\"graft-arguments\": [\"--help\"]}" : "{}";
            StringJoiner statuses = new StringJoiner(" ");
            for (String token : tokens) {
                statuses.add(
                        Integer.toString(as(token, parts[0], parts[1], body).status()));
            }
            assertThat(statuses).as(route.getKey()).hasToString(route.getValue());
        }

        as(tokens.get(4), "POST", VERBS + "config/set", "{\"pid\": \"work\", \"key\": \"order\", \"value\": \"mild\"}");
        assertThat(graft.ok("history")).contains("config set by ops");
        graft.restart();
        assertThat(as(tokens.get(3), "GET", "/metrics", "").status()).isEqualTo(200);
        assertThat(as(revoked, "GET", "/metrics", "").status()).isEqualTo(401);
        assertThat(graft.ok("token list") + Files.readString(graft.home.resolve("data/tokens.json")) + graft.ok("logs"))
                .contains("ops")
                .doesNotContain(tokens.subList(1, 5));
    }

    @Test
    void letsACallerSetOnlyTheOptionsThatItsTokenLists() throws Exception {
        graft.write("plugins/evolve.jar", Files.readAllBytes(Archive.ROOT.resolve("plugins/evolve.jar")));
        graft.write("config/evolve.ini", "generations = 1\n");
        graft.write("config/profiles/big/evolve.ini", "population = 10\n");
        graft.serve();
        String token = graft.ok(
                "token create", "ci", "--role=caller", "--allow=evolve:seed,evolve:problem,evolve:selection.*");
        String file = Base64.getEncoder().encodeToString("population = 8".getBytes(UTF_8));
        Map<String, Integer> bodies = new LinkedHashMap<>();
        bodies.put("{'SEED': 1, 'problem': 'one-max'}", 200);
        bodies.put("{'problem': {'use': 'one-max'}, 'selection': {'tournament': {'size': 2}}}", 200);
        bodies.put("{'graft-arguments': ['--seed', '2', '--selection.tournament.size=2']}", 200);
        bodies.put("{'population': 8}", 403);
        bodies.put("{'population': null}", 403);
        bodies.put("{'problem.knapsack.file': 'items'}", 403);
        bodies.put("{'problem': [{'knapsack': {'file': 'items'}}]}", 403);
        bodies.put("{'graft-arguments': ['--problem.knapsack.file', 'items']}", 403);
        bodies.put("{'graft-settings': [{'path': 'a.ini', 'base64': '" + file + "'}]}", 403);
        bodies.put("{'graft-run': {'omitted': []}}", 403);
        bodies.put("{'graft-sweep': ['seed=1,2']}", 403);
        bodies.put("{'graft-save': true}", 403);
        for (Map.Entry<String, Integer> body : bodies.entrySet()) {
            Graft.Reply reply =
                    as(token, "POST", "/api/v1/commands/evolve", body.getKey().replace('\'', '"'));
            assertThat(reply.status()).as(body.getKey() + reply.body()).isEqualTo(body.getValue());
        }
        assertThat(as(token, "POST", "/api/v1/commands/evolve?profile=big", "").body())
                .contains("may not use --profile");
    }

    @Test
    void signsABrowserInOnceAndKeepsOtherSitesOut() throws Exception {
        graft.serve();
        String viewer = graft.ok("token create", "eye", "--role", "viewer");
        String link = Json.read(as(viewer, "POST", VERBS + "console", "").body().getBytes(UTF_8))
                .object("result")
                .text("url");
        String signIn = "GET " + URI.create(link).getPath() + " HTTP/1.1\r\nHost: localhost";
        Matcher answer = Pattern.compile("(?s)Set-Cookie: (\\S+);.*HttpOnly.*#session=(\\w+)")
                .matcher(raw(signIn));
        assertThat(answer.find()).isTrue();
        assertThat(raw(signIn)).startsWith("HTTP/1.1 401");

        String cookie = " HTTP/1.1\r\nHost: localhost\r\nCookie: " + answer.group(1);
        assertThat(raw("GET /" + cookie)).startsWith("HTTP/1.1 200").contains("default-src 'none'");
        assertThat(raw("POST " + VERBS + "status" + cookie)).startsWith("HTTP/1.1 401");
        assertThat(as(answer.group(2), "POST", VERBS + "status", "").status()).isEqualTo(200);
        assertThat(as(answer.group(2), "POST", VERBS + "rollback", "").status()).isEqualTo(403);
        graft.ok("token revoke", "eye");
        assertThat(as(answer.group(2), "POST", VERBS + "status", "").status()).isEqualTo(401);
        assertThat(raw("GET /" + cookie)).startsWith("HTTP/1.1 401");

        String status = "POST " + VERBS + "status HTTP/1.1\r\nAuthorization: Bearer " + graft.token() + "\r\nHost: ";
        assertThat(raw(status + "localhost:9\r\nOrigin: http://localhost:9")).startsWith("HTTP/1.1 200");
        for (String foreign : List.of(
                "site.example",
                "127.0.0.1.site.example",
                "localhost:9\r\nOrigin: http://localhost:8",
                "localhost\r\nOrigin: null")) {
            assertThat(raw(status + foreign)).as(foreign).startsWith("HTTP/1.1 403");
        }
        graft.ok("config set", "graft", "proxy-hosts", "site.example");
        assertThat(raw(status + "site.example\r\nOrigin: https://site.example")).startsWith("HTTP/1.1 200");
    }

    @Test
    void servesTlsAndRenewsItLive() throws Exception {
        Keystore first = Keystore.make(graft, "first");
        Keystore second = Keystore.make(graft, "second", "-80d");
        Keystore expired = Keystore.make(graft, "expired", "-91d");
        graft.write("outside/tls.p12", Files.readAllBytes(first.file()));
        graft.serve();
        assertThat(graft.fails("config set", "graft", "host", "graft.invalid")).contains("without TLS");
        assertThat(graft.fails("config set", "graft", "tls.certificate", "none.pem"))
                .contains("none.pem", "does not exist");

        assertThat(graft.fails(
                        "config set",
                        "graft",
                        "tls.key-store",
                        expired.file().toString(),
                        "tls.password",
                        Keystore.PASSWORD))
                .contains("has expired");

        graft.write("config/graft.ini", "[tls]\nkey-store = ../outside/tls.p12\npassword = " + Keystore.PASSWORD);
        Path address = graft.home.resolve("data/address");
        Graft.eventually(
                () -> assertThat(address).content().isEqualTo(graft.url().replace("http", "https") + "\n"));
        assertThat(graft.cli("status").ok()).startsWith("ready");

        graft.write("outside/tls.p12", "half a file");
        Graft.eventually(() -> assertThat(graft.server.err()).contains("the earlier certificate serves on"));
        graft.write("outside/tls.p12", Files.readAllBytes(expired.file()));
        Graft.eventually(() -> assertThat(graft.server.err()).contains("serves on: the new one has expired"));
        graft.write("outside/tls.p12", Files.readAllBytes(second.file()));
        Graft.eventually(() -> assertThat(graft.server.err()).contains("renewed"));
        String url = Files.readString(address).strip();
        graft.environment.put("GRAFT_TOKEN", graft.token());
        graft.environment.put("GRAFT_CA", graft.outside("ca.pem", first.pem()));
        assertThat(graft.cli("status", "--url", url).status()).isNotZero();
        graft.outside("ca.pem", second.pem());
        assertThat(graft.cli("status", "--url", url).ok())
                .startsWith("ready")
                .contains("the TLS certificate expires at");

        graft.cli("config", "set", "graft", "host", "127.0.0.2").ok();
        assertThat(address).content().isEqualTo(url.replace("127.0.0.1", "127.0.0.2") + "\n");
        assertThat(graft.cli("status").ok()).startsWith("ready");
    }
}
