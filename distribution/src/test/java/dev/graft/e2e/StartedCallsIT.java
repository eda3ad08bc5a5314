package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Calls that outlive their client. */
class StartedCallsIT extends EndToEnd {
    private Graft.Reply as(String token, String verb, String... arguments) throws IOException {
        return graft.http(
                "POST",
                "/api/v1/verbs/call/" + verb,
                Json.write(Map.of("graft-arguments", arguments)),
                "Authorization",
                "Bearer " + token);
    }

    private String startAs(String token, String... arguments) throws IOException {
        return Json.read(as(token, "start", arguments).body().getBytes(UTF_8))
                .text("output")
                .strip();
    }

    @Test
    void aStartedCallOutlivesItsClientsAndObeysTheRoles() throws Exception {
        graft.write("config/profiles/night/call.ini", "word = dark");
        graft.serve();
        graft.ok("plugin install", Snippet.plugin("call", 1, """
    if (word.equals("forever")) { Thread.sleep(600_000); }
    return "said " + word;
    """).in(graft));

        String id = graft.cli("call", "start", "call", "--word", "hi").ok().strip();
        assertThat(graft.ok("call show", id, "--wait")).startsWith("said hi\ncall " + id + " of call: succeeded");
        assertThat(graft.ok("call show", graft.ok("call start", "call", "--", "--profile", "night"), "--wait"))
                .startsWith("said dark");
        assertThat(graft.fails("call start", "--", "call", "--wrod", "x")).contains("unknown flag --wrod");
        assertThat(graft.cli("help", "call").ok()).contains("graft call start", "graft run call");
        assertThat(graft.ok("complete", "--", "call", "start", "ca")).isEqualTo("call");

        String caller = graft.ok("token create", "ci", "--role", "caller", "--allow", "call:word");
        String viewer = graft.ok("token create", "eye", "--role", "viewer");
        assertThat(as(viewer, "show", id, "--wait").body())
                .contains("succeeded")
                .doesNotContain("said");
        assertThat(as(caller, "show", id).status()).isEqualTo(404);
        assertThat(as(caller, "start", "call", "--profile", "night").status()).isEqualTo(403);
        String first = startAs(caller, "call", "forever");
        String second = startAs(caller, "call", "forever");
        assertThat(as(caller, "list").body()).contains(first, second).doesNotContain(id);
        assertThat(as(caller, "cancel", first).body()).contains(first + " is cancelled");
        graft.ok("token revoke", "ci");
        assertThat(graft.cli("call", "show", second, "--wait").fails(1)).contains("its token was revoked");
    }
}
