package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.HttpURLConnection;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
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

    @Test
    void undoesAServletThatFailsAndNamesOneThatCannotStart() throws Exception {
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
                                public void init() { if (new File(System.getenv("GRAFT_HOME"), "unplugged").exists()) throw new IllegalStateException(); }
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
        assertThat(graft.http("GET", "/metrics", "").body()).contains("graft_changes_total{outcome=\"undone\"} 1");

        graft.write("unplugged", "");
        graft.restart();
        Graft.eventually(() -> assertThat(graft.ok("status"))
                .startsWith("degraded")
                .contains("a servlet of site 21.0.0 has failed to initialise"));
    }
}
