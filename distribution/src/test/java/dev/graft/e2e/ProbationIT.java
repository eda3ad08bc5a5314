package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.access.Rights;
import dev.graft.cli.arguments.VerbList;
import dev.graft.settings.json.JsonObject;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ProbationIT extends EndToEnd {
    private static final String BROKEN = "throw new IllegalStateException(\"no such table\");";

    @Test
    void applyWaitsForTheVerdictAndGuardsTheRevision() throws Exception {
        graft.serve();
        graft.ok("apply", Snippet.plugin("price", 1, "return 1;").in(graft));
        String seen = "" + graft.revision();
        assertThat(graft.ok(
                        "apply",
                        "--probation",
                        "100ms",
                        "--if-revision",
                        seen,
                        Snippet.plugin("price", 2, "return 2;").in(graft)))
                .endsWith("has passed its probation: no call has finished");

        String broken = Snippet.plugin("price", 3, BROKEN).in(graft);
        assertThat(graft.fails("apply", "--if-revision", seen, broken))
                .contains("--if-revision asks for revision " + seen, "price 1.0.0 -> 2.0.0");
        Run apply = graft.cli("apply", "--probation", "10m", broken).awaitOutput("is live");
        assertThat(graft.fails("run price")).contains("no such table");
        assertThat(graft.ok("status")).contains("on probation:", "price failed 1 of 1 calls");
        graft.awaitAnswer("run price", "2");
        assertThat(apply.fails(1)).contains("was undone", "price failed 11 of 11 calls", "no such table");
        assertThat(graft.ok("history")).containsPattern("probation +undone: price failed");
    }

    /** A verb that is added is an admin's, and must then say here why it needs no guard. */
    @Test
    void everyVerbThatChangesSomethingTakesIfRevision() throws Exception {
        graft.serve();
        Set<String> changeNothing = Set.of("config check", "token list", "export", "call start", "call cancel");
        Rights viewer = new Rights("", Rights.Role.VIEWER, List.of());
        List<String> guarded = new ArrayList<>();
        for (String verb : new VerbList().below("").keySet()) {
            JsonObject help = graft.ask(verb, "--help");
            if (!viewer.mayUse(verb)
                    && !changeNothing.contains(verb)
                    && help.text("detail").isEmpty()
                    && !verb.equals("run")) {
                assertThat(help.text("output")).as(verb).contains("--if-revision");
                guarded.add(verb);
            }
        }
        assertThat(guarded).contains("apply", "rollback", "plugin install", "feature remove", "reload");
    }

    @Test
    void undoesAServletThatFails() throws Exception {
        int port = Graft.freePort();
        graft.write("config/org.apache.felix.http.ini", "org.osgi.service.http.port = " + port + "\n");
        graft.write("config/graft.ini", "probation = 10m\n");
        graft.serve();
        graft.patiently("feature install", "http");
        List<Integer> statuses = new ArrayList<>();
        for (String code : List.of("", "response.sendError(503);", BROKEN)) {
            graft.ok(
                    "apply",
                    Snippet.plugin("site", statuses.size() + 1, "return 0;")
                            .against("mvn:org.apache.felix:org.apache.felix.http.servlet-api:6.1.0")
                            .starting("""
                            offer(jakarta.servlet.Servlet.class, new jakarta.servlet.http.HttpServlet() {
                                protected void doGet(jakarta.servlet.http.HttpServletRequest request, jakarta.servlet.http.HttpServletResponse response) throws IOException { %s }
                            }, Map.of("osgi.http.whiteboard.servlet.pattern", "/site/*"));""".formatted(code))
                            .in(graft));
            for (int i = 0; i < 20; i++) {
                statuses.add(((HttpURLConnection) URI.create("http://127.0.0.1:" + port + "/site/a")
                                .toURL()
                                .openConnection())
                        .getResponseCode());
            }
        }
        assertThat(statuses.subList(20, 40)).containsOnly(503);
        Graft.eventually(() -> assertThat(graft.ok("history"))
                .containsOnlyOnce("undone")
                .contains(
                        "undone: servlet /site/* failed",
                        "against 0 of 40 before (first: IllegalStateException: no such table)"));
    }
}
