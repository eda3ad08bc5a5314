package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** New versions of libraries, and the plugins that run on the old ones. */
class UpgradeIT extends EndToEnd {
    private static final String DATABIND = "mvn:com.fasterxml.jackson.core:jackson-databind:";

    private String rates(String version) throws Exception {
        return Snippet.library("rates", version)
                .type("Rate", "class Rate { public String toString() { return \"" + version + "\"; } }")
                .in(graft);
    }

    private Snippet user(String name, String range) throws Exception {
        return Snippet.plugin(name, 1, "return new rates.Rate();")
                .with("Import-Package", "rates;version=" + range + ",*")
                .against(rates("1.0.0"));
    }

    @Test
    void movesUsersAndDependenciesAndARollbackMovesThemBack() throws Exception {
        graft.serve();
        graft.patiently(
                "plugin install",
                DATABIND + "2.18.2",
                Snippet.plugin("invoices", 1, """
                var mapper = new com.fasterxml.jackson.databind.ObjectMapper();
                return mapper.version().getPatchLevel() + " " + mapper.getFactory().version().getPatchLevel();
                """).against(DATABIND + "2.18.2").in(graft));
        assertThat(graft.patiently("plugin install", DATABIND + "2.18.3"))
                .contains("jackson-databind 2.18.2 is still used by invoices");
        assertThat(graft.ok("status")).contains("jackson-databind 2.18.2 is still used by invoices");
        assertThat(graft.ok("run invoices")).isEqualTo("2 2");

        graft.ok("plugin upgrade", DATABIND + "2.18.3");
        assertThat(graft.ok("run invoices")).isEqualTo("3 3");
        assertThat(graft.ok("plugin list") + graft.ok("status")).doesNotContain("2.18.2");

        graft.ok("rollback");
        assertThat(graft.ok("run invoices")).isEqualTo("2 2");
        graft.restart();
        assertThat(graft.ok("run invoices")).isEqualTo("2 2");
    }

    @Test
    void movesAPluginThatHasOnlyReadAResourceOfTheLibrary() throws Exception {
        graft.serve();
        graft.ok(
                "plugin install",
                Snippet.library("words", "1.0.0")
                        .holding("messages.properties", "hi = old")
                        .in(graft),
                Snippet.plugin("greeter", 1, "return ResourceBundle.getBundle(\"messages\").getString(\"hi\");")
                        .in(graft));
        assertThat(graft.ok("run greeter")).isEqualTo("old");
        graft.ok(
                "plugin upgrade",
                Snippet.library("words", "1.0.1")
                        .holding("messages.properties", "hi = new")
                        .in(graft));
        assertThat(graft.ok("run greeter")).isEqualTo("new");
    }

    @Test
    void namesEachPluginThatCannotMove() throws Exception {
        graft.serve();
        assertThat(graft.fails("plugin upgrade", rates("1.1.0"))).contains("no version of rates is installed");
        graft.ok(
                "plugin install",
                rates("1.0.0"),
                user("pinned", "\"[1.0,1.1)\"").in(graft),
                user("strict", "\"[1.0,1.0]\"").in(graft),
                user("easy", "1;resolution:=optional").in(graft));

        assertThat(graft.fails("plugin upgrade", rates("1.1.0")))
                .contains(
                        "pinned 1.0.0 cannot start: it needs package rates 1.0.0 up to but not 1.1.0",
                        "strict 1.0.0 cannot start: it needs package rates 1.0.0 up to 1.0.0,")
                .doesNotContain("easy");
        assertThat(graft.ok("run easy")).isEqualTo("1.0.0");
        graft.ok("plugin remove", "pinned", "strict");
        graft.ok("plugin upgrade", rates("1.1.0"));
        assertThat(graft.ok("run easy")).isEqualTo("1.1.0");
    }

    @Test
    void keptObjectsAreMadeAnewOnlyIfTheyHoldTheOldLibrary() throws Exception {
        graft.serve();
        graft.ok(
                "plugin install",
                rates("1.0.0"),
                Snippet.plugin("cache", 1, """
                Workspace workspace = service(Workspace.class);
                Map<?, ?> kept = workspace.keep("rates", Map.class, () -> Map.of("vat", CompletableFuture.completedFuture(new rates.Rate())));
                rates.Rate rate = (rates.Rate) ((Future<?>) kept.get("vat")).get();
                var calls = workspace.keep("calls", java.util.concurrent.atomic.AtomicLong.class, java.util.concurrent.atomic.AtomicLong::new);
                if (rate.toString().equals("1.2.0")) { throw new IllegalStateException("unfit"); }
                return rate + " " + calls.incrementAndGet();
                """)
                        .starting("answer(\"\");")
                        .against(rates("1.0.0"))
                        .in(graft));

        graft.ok("plugin upgrade", rates("1.1.0"));
        assertThat(graft.ok("run cache")).isEqualTo("1.1.0 3");
        assertThat(graft.fails("plugin upgrade", rates("1.2.0"))).contains("unfit");
        assertThat(graft.ok("run cache")).isEqualTo("1.1.0 5");
    }

    @Test
    void aKeptThreadLocalAndLambdaOutliveTheSwapOfAPluginThatIsNoLibrary() throws Exception {
        graft.serve();
        Snippet shop = Snippet.plugin("shop", 1, "return 1;").with("Export-Package", "shop;version=1;-noimport:=true");
        String first = shop.in(graft);
        graft.ok(
                "plugin install",
                first,
                Snippet.plugin("till", 1, """
                Workspace workspace = service(Workspace.class);
                var made = workspace.keep("made", StringBuffer.class, StringBuffer::new);
                workspace.keep("local", ThreadLocal.class, () -> { made.append("local "); return new ThreadLocal<>(); });
                workspace.keep("tasks", List.class, () -> { made.append("tasks "); return List.<Runnable>of(() -> {}); });
                return made + shop.Main.class.getName();
                """)
                        .starting("answer(\"\");")
                        .against(first)
                        .in(graft));

        graft.ok("plugin install", shop.with("Bundle-Description", "next").in(graft));
        assertThat(graft.ok("run till")).isEqualTo("local tasks shop.Main");
    }

    @Test
    void aKeptPoolOnADatabaseFileIsClosedBeforeTheNextOneOpens() throws Exception {
        graft.serve();
        String hikari = "mvn:com.zaxxer:HikariCP:5.1.0";
        Snippet store =
                Snippet.plugin("store", 1, """
                Workspace workspace = service(Workspace.class);
                try (var connection = workspace.keep("pool", javax.sql.DataSource.class, () -> {
                    var pool = new com.zaxxer.hikari.HikariDataSource();
                    pool.setJdbcUrl("jdbc:h2:" + workspace.directory().resolve("db"));
                    return pool;
                }).getConnection()) {
                    return connection.getMetaData().getDriverMinorVersion();
                }
                """).starting("answer(\"\");").against(hikari);
        graft.patiently("plugin install", hikari, "mvn:com.h2database:h2:2.3.232", store.in(graft));
        graft.ok("plugin install", store.with("Bundle-Description", "next").in(graft));

        graft.patiently("plugin upgrade", "mvn:com.h2database:h2:2.4.240");
        assertThat(graft.ok("run store")).isEqualTo("4");
        graft.ok("rollback");
        assertThat(graft.ok("run store")).isEqualTo("3");
    }
}
