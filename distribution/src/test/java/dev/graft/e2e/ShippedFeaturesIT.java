package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The features that come with Graft, from Maven Central, each in real use and all on one server. */
class ShippedFeaturesIT extends EndToEnd {
    private static final String FELIX = "mvn:org.apache.felix:org.apache.felix.";
    private static final String[] ALL = {
        "eventadmin", "http", "jax-rs", "jdbc", "blueprint", "health", "configurator", "gogo", "scheduler", "webconsole"
    };

    private int port;

    private String get(String path, String login) throws IOException {
        HttpURLConnection http = (HttpURLConnection)
                URI.create("http://127.0.0.1:" + port + path).toURL().openConnection();
        if (!login.isEmpty()) {
            http.setRequestProperty(
                    "Authorization", "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)));
        }
        try {
            return http.getResponseCode() == 200
                    ? new String(http.getInputStream().readAllBytes(), UTF_8)
                    : "" + http.getResponseCode();
        } catch (ConnectException e) {
            return "refused";
        } finally {
            http.disconnect();
        }
    }

    private List<String> users() throws Exception {
        return List.of(
                Snippet.plugin("events", 1, """
                        var heard = new CompletableFuture<String>();
                        offer(org.osgi.service.event.EventHandler.class, event -> heard.complete(event.getTopic()), Map.of("event.topics", "shop/*"));
                        service(org.osgi.service.event.EventAdmin.class).postEvent(new org.osgi.service.event.Event("shop/sold", Map.of()));
                        return heard.get(20, TimeUnit.SECONDS);
                        """)
                        .against("mvn:org.osgi:org.osgi.service.event:1.4.1")
                        .in(graft),
                Snippet.plugin("servlet", 1, "return 0;")
                        .starting("""
                        offer(jakarta.servlet.Servlet.class, new jakarta.servlet.http.HttpServlet() {
                            protected void doGet(jakarta.servlet.http.HttpServletRequest request, jakarta.servlet.http.HttpServletResponse response) throws IOException {
                                response.getWriter().print("served");
                            }
                        }, Map.of("osgi.http.whiteboard.servlet.pattern", "/servlet"));
                        """)
                        .against(FELIX + "http.servlet-api:6.1.0")
                        .in(graft),
                Snippet.plugin("rest", 1, "return 0;")
                        .type("Prices", """
                                @javax.ws.rs.Path("prices") class Prices { @javax.ws.rs.GET public String get() { return "12.50"; } }""")
                        .starting("offer(Prices.class, new Prices(), Map.of(\"osgi.jaxrs.resource\", true));")
                        .against("mvn:org.apache.geronimo.specs:geronimo-jaxrs_2.1_spec:1.1")
                        .in(graft),
                Snippet.plugin("pool", 1, """
                        try (var connection = service(javax.sql.DataSource.class).getConnection()) {
                            return connection.getClass().getSimpleName() + " " + connection.isValid(5);
                        }
                        """).in(graft),
                Snippet.plugin("beans", 1, "return service(CharSequence.class);")
                        .holding("OSGI-INF/blueprint/beans.xml", """
                        <blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0" xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">
                          <cm:property-placeholder persistent-id="shop"/>
                          <service interface="java.lang.CharSequence">
                            <bean class="java.lang.StringBuilder"><argument type="java.lang.String" value="${currency}"/></bean>
                          </service>
                        </blueprint>""")
                        .in(graft),
                Snippet.plugin("checked", 1, """
                        var selector = org.apache.felix.hc.api.execution.HealthCheckSelector.tags("shop");
                        return service(org.apache.felix.hc.api.execution.HealthCheckExecutor.class).execute(selector).get(0).getHealthCheckResult().getStatus();
                        """)
                        .starting("""
                        offer(org.apache.felix.hc.api.HealthCheck.class, () -> new org.apache.felix.hc.api.Result(org.apache.felix.hc.api.Result.Status.WARN, "low"),
                                Map.of("hc.name", "stock", "hc.tags", "shop"));
                        """)
                        .against(FELIX + "healthcheck.api:2.0.4")
                        .in(graft),
                Snippet.plugin("script", 1, """
                        var out = new ByteArrayOutputStream();
                        try (var session = service(org.apache.felix.service.command.CommandProcessor.class).createSession(InputStream.nullInputStream(), out, out)) {
                            return session.execute("lb -s") + " " + out;
                        }
                        """)
                        .against(FELIX + "gogo.runtime:1.1.6")
                        .in(graft),
                Snippet.plugin("ticks", 1, "return ticked.await(20, TimeUnit.SECONDS);")
                        .declaring("static final CountDownLatch ticked = new CountDownLatch(2);")
                        .starting("offer(Runnable.class, ticked::countDown, Map.of(\"scheduler.period\", 1L));")
                        .in(graft));
    }

    private void assertAllWork() throws Exception {
        assertThat(graft.ok("run events")).isEqualTo("shop/sold");
        Graft.eventually(() -> assertThat(get("/servlet", "")).isEqualTo("served"));
        Graft.eventually(() -> assertThat(get("/prices", "")).isEqualTo("12.50"));
        assertThat(graft.ok("run pool")).isEqualTo("HikariProxyConnection true");
        assertThat(graft.ok("run beans")).isEqualTo("EUR");
        assertThat(graft.ok("run checked")).isEqualTo("WARN");
        assertThat(graft.ok("run script")).contains("org.apache.felix.gogo.command");
        assertThat(graft.ok("run ticks")).isEqualTo("true");
        Graft.eventually(
                () -> assertThat(get("/system/console/bundles", "admin:admin")).isEqualTo("401"));
        assertThat(get("/system/console/bundles", "admin:")).isEqualTo("401");
        assertThat(graft.ok("status")).startsWith("ready").doesNotContain("warnings");
    }

    @Test
    void allWorkTogetherAndAfterARestartAndLeaveNothingBehind() throws Exception {
        port = Graft.freePort();
        graft.write("config/org.apache.felix.http.ini", "org.osgi.service.http.port = " + port + "\n");
        graft.write("config/shop.ini", "currency = EUR\n");
        graft.write(
                "config/org.ops4j.datasource-shop.cfg",
                "osgi.jdbc.driver.class = org.h2.Driver\nurl = jdbc:h2:mem:\ndataSourceName = shop\npool = hikari\n");
        graft.serve();
        graft.patiently("feature install", ALL);
        graft.patiently(
                "plugin install",
                Stream.concat(Stream.of("mvn:com.h2database:h2:2.3.232"), users().stream())
                        .toArray(String[]::new));
        assertAllWork();

        graft.restart();
        assertAllWork();
        assertThat((Files.readString(Path.of("/proc/net/tcp")) + Files.readString(Path.of("/proc/net/tcp6"))).lines())
                .filteredOn(socket -> socket.matches(".*:%04X 0+:0000 0A .*".formatted(port)))
                .as("it listens on loopback alone")
                .singleElement()
                .asString()
                .contains("0100007F:");
        graft.ok("config set", "org.apache.felix.webconsole.internal.servlet.OsgiManager", "password", "open-sesame");
        Graft.eventually(() ->
                assertThat(get("/system/console/bundles", "admin:open-sesame")).contains("Bundles"));

        graft.ok(
                "plugin remove",
                "events",
                "servlet",
                "rest",
                "pool",
                "beans",
                "checked",
                "script",
                "ticks",
                "com.h2database");
        graft.ok("feature remove", ALL);
        Graft.eventually(() -> assertThat(graft.ok("plugin list")).hasLineCount(1));
    }

    @Test
    void eachCanBeInstalledAlone() throws Exception {
        graft.write("config/org.apache.felix.http.ini", "org.osgi.service.http.port = " + Graft.freePort() + "\n");
        graft.serve();
        for (String feature : ALL) {
            graft.patiently("feature install", feature);
            assertThat(graft.ok("status")).as(feature).startsWith("ready");
            graft.ok("feature remove", feature);
        }
        Graft.eventually(() -> assertThat(graft.ok("plugin list")).hasLineCount(1));
    }

    @Test
    void theConfiguratorsValuesLieBelowTheOperatorsKeyByKey() throws Exception {
        graft.write("config/shop.ini", "currency = EUR\n");
        graft.serve();
        graft.patiently("feature install", "configurator");
        String reader = Snippet.plugin("reader", 1, """
                var values = service(org.osgi.service.cm.ConfigurationAdmin.class).getConfiguration("shop", "?").getProperties();
                return values.get("currency") + " " + values.get("size");
                """)
                .against("mvn:org.osgi:org.osgi.service.cm:1.6.0")
                .in(graft);
        graft.ok("plugin install", reader, defaults("1.0.0", 5));
        graft.awaitAnswer("run reader", "EUR 5");

        graft.write("config/shop.ini", "size = 7\n");
        graft.awaitAnswer("run reader", "USD 7");
        graft.ok("plugin install", defaults("2.0.0", 6));
        graft.restart();
        assertThat(graft.ok("run reader")).isEqualTo("USD 7");
        graft.delete("config/shop.ini");
        graft.awaitAnswer("run reader", "USD 6");

        graft.ok("config set", "shop", "currency", "CHF");
        graft.ok("plugin remove", "defaults");
        graft.awaitAnswer("run reader", "CHF null");
    }

    private String defaults(String version, int size) throws Exception {
        return Snippet.library("defaults", version)
                .with("Require-Capability", "osgi.extender;filter:=\"(osgi.extender=osgi.configurator)\"")
                .holding(
                        "OSGI-INF/configurator/shop.json",
                        "{\"shop\": {\"currency\": \"USD\", \"size:Integer\": " + size + "}}")
                .in(graft);
    }
}
