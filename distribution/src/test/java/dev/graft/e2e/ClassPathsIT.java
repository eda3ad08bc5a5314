package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What libraries expect of a class path: lookups by name, drivers, the JDK's registries and logging. */
class ClassPathsIT extends EndToEnd {
    private static final String H2 = "mvn:com.h2database:h2:2.3.232";
    private static final String LOOK = """
            var loader = Thread.currentThread().getContextClassLoader();
            try { return loader.loadClass(word).getSimpleName(); } catch (ClassNotFoundException e) { return "hidden"; }
            """;

    private static Snippet api() {
        return Snippet.library("tax", "1.0.0").type("Rule", """
                interface Rule {
                    static String all() {
                        return java.util.ServiceLoader.load(Rule.class, Rule.class.getClassLoader()).stream().map(one -> one.get().toString()).toList().toString();
                    }
                    static String byName(String name) throws Exception { return Class.forName(name).getConstructor().newInstance().toString(); }
                }""");
    }

    private String provider(String version, String api) throws Exception {
        return Snippet.library("vat", version)
                .type(
                        "Vat",
                        "class Vat implements tax.Rule { public String toString() { return \"vat " + version
                                + "\"; } }")
                .holding("META-INF/services/tax.Rule", "vat.Vat")
                .against(api)
                .in(graft);
    }

    @Test
    void aLibraryFindsProvidersThatComeLaterAndFollowsTheirUpgrade() throws Exception {
        graft.serve();
        String api = api().in(graft);
        graft.ok(
                "plugin install",
                api,
                Snippet.plugin("shop", 1, "return tax.Rule.all();").against(api).in(graft));
        assertThat(graft.ok("run shop")).isEqualTo("[]");
        graft.ok("plugin install", provider("1.0.0", api));
        assertThat(graft.ok("run shop")).isEqualTo("[vat 1.0.0]");

        assertThat(graft.patiently("plugin install", provider("1.1.0", api)))
                .contains("vat 1.0.0 is still used by shop, though 1.1.0 is installed");
        graft.restart();
        assertThat(graft.ok("run shop")).isEqualTo("[vat 1.0.0]");
        graft.ok("plugin upgrade", provider("1.2.0", api));
        assertThat(graft.ok("run shop")).isEqualTo("[vat 1.2.0]");
        graft.ok("plugin remove", "vat");
        assertThat(graft.ok("run shop")).isEqualTo("[]");
    }

    @Test
    void anOlderLibraryIsBlamedOnlyOnThePluginsThatUseIt() throws Exception {
        String api = api().in(graft);
        for (String jar : List.of(
                api,
                Snippet.plugin("shop", 1, "return tax.Rule.all();").against(api).in(graft),
                Snippet.plugin("bystander", 1, "return 0;").in(graft))) {
            Files.copy(
                    Path.of(jar),
                    graft.home.resolve("plugins").resolve(Path.of(jar).getFileName()));
        }
        graft.serve();
        graft.ok(
                "plugin install",
                Snippet.library("tax", "9.0.0")
                        .type("Rule", "interface Rule {}")
                        .in(graft));
        assertThat(graft.ok("status"))
                .contains("is still used by shop, though 9.0.0")
                .doesNotContain("bystander");
    }

    @Test
    void theMediatorOffersNoProviderOfThePlatformsJetty() throws Exception {
        int port = Graft.freePort();
        graft.write(
                "config/org.apache.felix.http.ini",
                "org.apache.felix.http.host = 127.0.0.1\norg.osgi.service.http.port = " + port + "\n");
        graft.serve();
        String felix = "mvn:org.apache.felix:org.apache.felix.http.";
        graft.patiently("plugin install", "--no-deps", felix + "servlet-api:1.2.0", felix + "jetty:4.2.2");
        assertThat(((HttpURLConnection)
                                URI.create("http://127.0.0.1:" + port).toURL().openConnection())
                        .getResponseCode())
                .isEqualTo(404);
    }

    @Test
    void aPluginFindsWhatWasInstalledWithItAndNothingOfOthers() throws Exception {
        graft.serve();
        String api = api().in(graft);
        String rates = Snippet.library("rates", "1.0.0")
                .withoutHeaders()
                .type("Rate", "class Rate { public String toString() { return \"rate\"; } }")
                .holding("META-INF/rates", "19")
                .in(graft);
        String code = """
                return tax.Rule.byName("rates.Rate") + new String(Main.class.getResourceAsStream("/META-INF/rates").readAllBytes());""";
        graft.ok("plugin install", api);
        graft.ok(
                "plugin install",
                rates,
                Snippet.plugin("shop", 1, code).against(api).in(graft));
        graft.ok("plugin install", Snippet.plugin("other", 1, LOOK).in(graft));
        graft.ok("plugin install", Snippet.plugin("shop", 2, code).against(api).in(graft));
        graft.restart();

        assertThat(graft.ok("run shop")).isEqualTo("rate19");
        for (String name : List.of(
                "rates.Rate",
                "tax.Rule",
                "shop.Main",
                "org.eclipse.jetty.server.Server",
                "com.fasterxml.jackson.core.JsonParser",
                "dev.graft.log.Log")) {
            assertThat(graft.ok("run other", name)).as(name).isEqualTo("hidden");
        }
        assertThat(graft.ok("run other", "javax.xml.parsers.SAXParser")).isEqualTo("SAXParser");
    }

    @Test
    void theCommonPoolRunsAPluginsTasksWithItsContextClassLoader() throws Exception {
        graft.serve();
        graft.ok("plugin install", Snippet.plugin("parallel", 1, """
            var found = new LinkedBlockingQueue<ClassLoader>();
            ForkJoinPool.commonPool().execute(() -> found.add(Thread.currentThread().getContextClassLoader()));
            return found.take() == Main.class.getClassLoader();
            """).in(graft));
        assertThat(graft.ok("run parallel")).isEqualTo("true");
    }

    @Test
    void aBundleThatRulesOutAVersionDoesNotFindItByName() throws Exception {
        graft.serve();
        graft.ok(
                "plugin install",
                api().in(graft),
                Snippet.plugin("shop", 1, LOOK)
                        .with("Import-Package", "tax;version=\"[2,3)\";resolution:=optional,*")
                        .in(graft));
        assertThat(graft.ok("run shop", "tax.Rule")).isEqualTo("hidden");
    }

    @Test
    void aLibraryLetsGoOfWhatItFoundInARejectedChange() throws Exception {
        graft.serve();
        String api = api().in(graft);
        graft.ok("plugin install", api);
        Snippet shop = Snippet.plugin("shop", 1, "return tax.Rule.byName(\"vat.Vat\");")
                .against(api);
        graft.fails(
                "plugin install",
                provider("1.0.0", api),
                shop.starting("answer(\"\"); throw new IllegalStateException();")
                        .in(graft));
        graft.ok("plugin install", provider("1.0.1", api), shop.starting("").in(graft));
        assertThat(graft.ok("run shop")).isEqualTo("vat 1.0.1");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void driverManagerFindsADriverAtOnceForThePluginAndForItsPool(boolean embedded) throws Exception {
        graft.serve();
        String hikari = "mvn:com.zaxxer:HikariCP:5.1.0";
        graft.patiently("plugin install", embedded ? new String[] {hikari} : new String[] {hikari, H2});
        for (int version = 1; version <= 2; version++) {
            Snippet db =
                    Snippet.plugin("db", version, """
                    try (var pool = new com.zaxxer.hikari.HikariDataSource(); var direct = java.sql.DriverManager.getConnection("jdbc:h2:mem:")) {
                        pool.setJdbcUrl("jdbc:h2:mem:");
                        return VERSION + " " + pool.getConnection().isValid(5);
                    }
                    """).starting("answer(\"\");").against(hikari);
            graft.ok("plugin install", (embedded ? db.embedding(H2) : db).in(graft));
            assertThat(graft.ok("run db")).isEqualTo(version + " true");
        }
        graft.restart();
        assertThat(graft.ok("run db")).isEqualTo("2 true");
    }

    @Test
    void whatARetiredVersionRegisteredWithTheJdkIsTakenOut() throws Exception {
        graft.serve();
        for (int version = 1; version <= 2; version++) {
            graft.ok(
                    "plugin install",
                    Snippet.plugin("marks", version, """
                    System.gc();
                    return java.security.Security.getProvider("shop").getInfo() + " " + java.lang.management.ManagementFactory.getPlatformMBeanServer()
                            .queryNames(new javax.management.ObjectName("shop:*"), null) + " " + ((java.lang.ref.Reference<?>) System.getProperties().get("first")).refersTo(null);
                    """)
                            .type(
                                    "Keys",
                                    "class Keys extends java.security.Provider { public Keys() { super(\"shop\", \"1\", \"keys of \" + Main.VERSION); } }")
                            .type("StockMBean", "interface StockMBean {}")
                            .type("Stock", "class Stock implements StockMBean {}")
                            .starting("""
                    System.getProperties().putIfAbsent("first", new java.lang.ref.WeakReference<>(Main.class.getClassLoader()));
                    java.security.Security.addProvider(new Keys());
                    java.lang.management.ManagementFactory.getPlatformMBeanServer().registerMBean(new Stock(), new javax.management.ObjectName("shop:version=" + VERSION));
                    """)
                            .embedding(H2)
                            .in(graft));
        }
        graft.awaitAnswer("run marks", "keys of 2 [shop:version=2] true");
    }

    @Test
    void aLibraryWithNativeCodeOutlivesASwapOfItsUser() throws Exception {
        graft.serve();
        String zstd = "mvn:com.github.luben:zstd-jni:1.5.7-3";
        for (int version = 1; version <= 2; version++) {
            graft.patiently(
                    "plugin install",
                    zstd,
                    Snippet.plugin(
                                    "packer",
                                    version,
                                    "return com.github.luben.zstd.Zstd.compress(new byte[999]).length < 99;")
                            .against(zstd)
                            .in(graft));
            assertThat(graft.ok("run packer")).isEqualTo("true");
        }
    }

    @Test
    void everyLoggingApiEndsInTheLog() throws Exception {
        graft.serve();
        String log4j = "mvn:org.apache.logging.log4j:log4j-api:2.26.1";
        String commons = "mvn:commons-logging:commons-logging:1.3.5";
        Snippet writer = Snippet.plugin("writer", 1, """
                org.slf4j.LoggerFactory.getLogger("shop").info("slf4j " + word);
                org.apache.logging.log4j.LogManager.getLogger("shop").info("log4j {}", word);
                org.apache.commons.logging.LogFactory.getLog("shop").info("commons " + word);
                System.getLogger("shop").log(System.Logger.Level.INFO, "system " + word);
                java.util.logging.Logger.getLogger("shop").info("jul " + word);
                return word;
                """).against(log4j, commons);
        graft.ok("plugin install", writer.in(graft));
        graft.ok("run writer", "alone");
        graft.patiently("plugin install", log4j, commons);
        graft.ok("plugin install", writer.with("Bundle-Description", "next").in(graft));
        graft.ok("run writer", "beside");

        String log = graft.ok("logs");
        for (String api : List.of("slf4j", "log4j", "commons", "system", "jul")) {
            assertThat(log).contains("INFO  shop: " + api + " alone", "INFO  shop: " + api + " beside");
        }
    }

    @Test
    void log4jsOwnCoreServesThoseInstalledWithIt() throws Exception {
        graft.serve();
        String core = "mvn:org.apache.logging.log4j:log4j-core:2.26.1";
        String code = "return org.apache.logging.log4j.LogManager.getLogger(\"shop\").getClass().getSimpleName();";
        graft.ok(
                "plugin install", Snippet.plugin("early", 1, code).against(core).in(graft));
        graft.patiently(
                "plugin install",
                core,
                Snippet.plugin("late", 1, code).against(core).in(graft));
        for (int start = 0; start < 2; start++) {
            assertThat(graft.ok("run early") + " " + graft.ok("run late")).isEqualTo("SLF4JLogger Logger");
            graft.restart();
        }
    }
}
