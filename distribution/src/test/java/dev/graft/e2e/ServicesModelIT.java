package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/**
 * Plays random good and bad changes on a provider, a servlet, a JAX-RS resource and a schedule under load, and after each
 * compares the server with a model of it.
 */
class ServicesModelIT extends EndToEnd {
    private static final int STEPS = Integer.getInteger("graft.steps", 40);
    private static final String SERVLETS = "mvn:org.apache.felix:org.apache.felix.http.servlet-api:6.1.0";
    private static final String COMMON = """
            static volatile boolean stopped;
            static void note(String line) throws IOException { Files.writeString(Path.of(System.getenv("FIXTURE_TRACE")), line + "\\n", StandardOpenOption.APPEND); }
            static String own() throws Exception { Thread.sleep(10); return context.getBundle().getState() == Bundle.ACTIVE && !stopped ? context.getBundle().getSymbolicName() + " " + VERSION : "closed"; }
            static void failIfBad() { if (VERSION == 9) throw new IllegalStateException("broken build"); }
            """;
    private static final List<Integer> VERSIONS = List.of(1, 2, 3, 9);

    private final Map<String, String> jars = new HashMap<>();
    private final List<Map<String, Integer>> revisions = new ArrayList<>();
    private final Map<String, Integer> live = new TreeMap<>(Map.of("store", 1, "site", 1, "rest", 1));
    private int port;

    /** Version 3 must restart, and version 9 fails once it has registered its services. */
    private String jar(String name, int version) throws Exception {
        if (!jars.containsKey(name + version)) {
            Snippet plugin =
                    switch (name) {
                        case "store" ->
                            Snippet.plugin(name, version, "note(\"tick \" + own()); return 0;")
                                    .starting(
                                            "offer(Callable.class, Main::own, Map.of(\"version\", VERSION)); failIfBad();");
                        case "site" ->
                            Snippet.plugin(name, version, "return 0;")
                                    .against(SERVLETS)
                                    .starting("""
                        offer(jakarta.servlet.Servlet.class, new jakarta.servlet.GenericServlet() {
                            public void init() { failIfBad(); stopped = false; }
                            public void destroy() { stopped = true; }
                            public void service(jakarta.servlet.ServletRequest request, jakarta.servlet.ServletResponse response) throws IOException {
                                Runnable answer = () -> { try {
                                    if (request.getParameter("slow") != null) {
                                        note("begun");
                                        await(() -> new File(System.getenv("GRAFT_HOME"), "go").exists() ? "" : null);
                                    }
                                    response.getWriter().print(((Callable<?>) context.getService(context.getServiceReference(Callable.class))).call() + ", " + own());
                                    } catch (Exception e) { throw new IllegalStateException(e); } };
                                if (request.getParameter("async") == null) {
                                    answer.run();
                                } else {
                                    var later = request.startAsync();
                                    new Thread(() -> { try { answer.run(); } finally { later.complete(); } }).start();
                                }
                            }
                        }, Map.of("osgi.http.whiteboard.servlet.pattern", "/site", "osgi.http.whiteboard.servlet.asyncSupported", true));""");
                        default ->
                            Snippet.plugin(name, version, "return 0;")
                                    .against("mvn:org.apache.geronimo.specs:geronimo-jaxrs_2.1_spec:1.1")
                                    .type(
                                            "Rest",
                                            "@javax.ws.rs.Path(\"rest\") class Rest { @javax.ws.rs.GET public String get() throws Exception { return Main.own(); } }")
                                    .starting(
                                            "offer(Rest.class, new Rest(), Map.of(\"osgi.jaxrs.resource\", true)); failIfBad();");
                    };
            jars.put(
                    name + version,
                    plugin.declaring(COMMON)
                            .with("Graft-Swap", version == 3 ? "restart" : "overlap")
                            .in(graft));
        }
        return jars.get(name + version);
    }

    private String get(String path) throws IOException {
        try (InputStream in =
                URI.create("http://127.0.0.1:" + port + path).toURL().openStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    @Test
    void keepsItsPromisesForProvidersWhiteboardsAndSchedules() throws Exception {
        port = Graft.freePort();
        graft.write("config/org.apache.felix.http.ini", "org.osgi.service.http.port = " + port + "\n");
        graft.write("config/graft.ini", "keep-revisions = 100000\n");
        graft.serve();
        graft.patiently("feature install", "jax-rs");
        aServletWithItsOwnContextIsSwappedAndReconfigured();
        String board = Snippet.plugin("board", 1, "return seen;")
                .declaring("static final Set<Object> seen = new ConcurrentSkipListSet<>();")
                .starting(
                        "context.addServiceListener(event -> seen.add(event.getServiceReference().getProperty(\"version\")), \"(&(objectClass=*Callable)(version=*))\");")
                .in(graft);
        graft.ok(
                "apply",
                board,
                jar("store", 1),
                jar("site", 1),
                jar("rest", 1),
                graft.outside("graft.schedules.ini", "[tick]\nrun = store\nevery = 100ms\n"));
        long first = graft.revision();
        Random random = new Random(Long.getLong("graft.seed", 0));
        try (Load plain = new Load(2, () -> assertThat(get("/site")).matches("store [123], site [123]"));
                Load async = new Load(1, () -> assertThat(get("/site?async")).matches("store [123], site [123]"));
                Load rest = new Load(2, () -> assertThat(get("/rest")).matches("rest [123]"))) {
            aLongRequestEndsOnItsVersion();
            revisions.addAll(List.of(Map.of("store", 1, "site", 1, "rest", 1), Map.copyOf(live)));
            for (int step = 0; step < STEPS; step++) {
                String change = "step " + step + ": " + change(random, first);
                assertThat(graft.revision()).as(change).isEqualTo(first + revisions.size() - 1);
                assertThat(get("/site") + ", " + get("/rest"))
                        .as(change)
                        .isEqualTo("store %s, site %s, rest %s", live.get("store"), live.get("site"), live.get("rest"));
            }
            assertThat(List.of(plain.calls(), async.calls(), rest.calls())).doesNotContain(0L);
        }
        assertThat(graft.ok("run board")).doesNotContain("9");
        assertThat(graft.trace()).isNotEmpty().allMatch(line -> line.matches("tick store [123]"));
        assertThat(graft.ok("status")).startsWith("ready").containsPattern("tick: .*next run at .*: ok");
    }

    /** Its context is registered last, and its servlet fails on a bad setting. */
    private void aServletWithItsOwnContextIsSwappedAndReconfigured() throws Exception {
        for (int version = 1; version <= 2; version++) {
            graft.ok(
                    "plugin install",
                    Snippet.plugin("shop", version, "return 0;")
                            .against(
                                    SERVLETS,
                                    Snippet.resolve("mvn:org.apache.felix:org.apache.felix.http.jetty12:2.0.8")
                                            .get(0)
                                            .toString())
                            .declaring("""
                            static ServiceRegistration<?> page;
                            public record Look(@Default("plain") String title) {}
                            @Name("look") public static class Looks implements ConfigConsumer<Look> {
                                public void apply(Look look) {
                                    boolean first = page == null;
                                    if (!first) page.unregister();
                                    page = context.registerService(jakarta.servlet.Servlet.class, new jakarta.servlet.GenericServlet() {
                                        public void init() { if (look.title().equals("bad")) throw new IllegalStateException(); }
                                        public void service(jakarta.servlet.ServletRequest request, jakarta.servlet.ServletResponse response) throws IOException { response.getWriter().print(look.title() + VERSION); }
                                    }, new Hashtable<>(Map.of("osgi.http.whiteboard.servlet.pattern", "/page", "osgi.http.whiteboard.context.select", "(osgi.http.whiteboard.context.name=shop)")));
                                    if (first) offer(org.osgi.service.servlet.context.ServletContextHelper.class, new org.osgi.service.servlet.context.ServletContextHelper() {},
                                            Map.of("osgi.http.whiteboard.context.name", "shop", "osgi.http.whiteboard.context.path", "/shop"));
                                }
                            }""")
                            .starting("offer(ConfigConsumer.class, new Looks(), Map.of());")
                            .in(graft));
            assertThat(get("/shop/page")).isEqualTo("plain" + version);
        }
        try (Load load = new Load(2, () -> assertThat(get("/shop/page")).matches("(plain|gold)2"))) {
            assertThat(graft.fails("config set", "look", "title", "bad")).contains("failed to initialise its servlet");
            graft.ok("config set", "look", "title", "gold");
            Graft.eventually(() -> assertThat(load.calls()).isPositive());
        }
        assertThat(get("/shop/page")).isEqualTo("gold2");
    }

    private void aLongRequestEndsOnItsVersion() throws Exception {
        FutureTask<String> slow = new FutureTask<>(() -> get("/site?slow"));
        String next = jar("site", 2);
        new Thread(slow).start();
        graft.awaitTrace("begun");
        graft.ok("plugin install", next);
        live.put("site", 2);
        assertThat(get("/site")).isEqualTo("store 1, site 2");
        graft.write("go", "");
        assertThat(slow.get()).isEqualTo("store 1, site 1");
    }

    private String change(Random random, long first) throws Exception {
        Map<String, Integer> wanted = new TreeMap<>(live);
        JsonObject answer;
        boolean dryRun = random.nextInt(8) == 0;
        if (random.nextInt(6) == 0) {
            int target = random.nextInt(revisions.size());
            wanted.putAll(revisions.get(target));
            answer = graft.ask("rollback", Long.toString(first + target));
            dryRun = false;
        } else {
            List<String> arguments = new ArrayList<>(dryRun ? List.of("--dry-run") : List.of());
            for (int count = 1 + random.nextInt(2); count > 0; count--) {
                wanted.put(
                        List.copyOf(live.keySet()).get(random.nextInt(live.size())),
                        VERSIONS.get(random.nextInt(VERSIONS.size())));
            }
            for (Map.Entry<String, Integer> plugin : wanted.entrySet()) {
                arguments.add(jar(plugin.getKey(), plugin.getValue()));
            }
            answer = graft.ask("apply", arguments.toArray(String[]::new));
        }
        if (!dryRun) {
            assertThat(answer.text("detail").isEmpty())
                    .as("%s: %s", wanted, answer)
                    .isEqualTo(!wanted.containsValue(9));
            if (!wanted.containsValue(9) && !wanted.equals(live)) {
                live.putAll(wanted);
                revisions.add(wanted);
            }
        }
        return wanted + " " + answer;
    }
}
