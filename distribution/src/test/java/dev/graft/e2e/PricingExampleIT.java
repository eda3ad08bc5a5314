package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The example in examples/pricing, as its guide installs it, under load through a hundred changes. */
class PricingExampleIT extends EndToEnd {
    private static final Path EXAMPLE = Path.of("../examples/pricing").toAbsolutePath();
    private static final int CHANGES = 100;
    private static final int PERIOD_MILLIS = 250;
    private static final int BATCH = 10;
    private static final String PASSWORD = "open-sesame-";

    // These belong to Jetty, Felix, the JVM or a driver. Their number follows the load and not the changes.
    private static final String STARTED_ON_DEMAND = "(qtp|graft http|Scheduler|Felix|Apache Felix|SCR |C CompilerThread"
            + "|CompletableFutureDelay|ForkJoinPool|process reaper|H-|PostgreSQL-JDBC).*";

    private enum Change {
        SERVICE,
        RULES,
        POOL_SIZE,
        PASSWORD,
        BROKEN_JAR,
        ROLLBACK
    }

    /** What a revision holds: the last part of each plugin's version, and the pool's size. */
    private record Live(int service, int rules, int size) {}

    private record Database(String driver, String url, String newPassword, String connections) {}

    private final Random random = new Random(Long.getLong("graft.seed", 16));
    private Database database;
    private int port;
    private Live live = new Live(0, 0, 4);
    private Live previous = live;

    @Test
    void keepsThePromiseOnH2() throws Exception {
        database = new Database(
                "mvn:com.h2database:h2:2.4.240",
                "jdbc:h2:retry:" + graft.home + "/database/pricing;DB_CLOSE_ON_EXIT=FALSE",
                "alter user pricing set password '%s'",
                "select count(*) - 1 from information_schema.sessions");
        configure();
        keepsThePromise();
    }

    @Test
    void keepsThePromiseOnPostgres(@TempDir Path folder) throws Exception {
        try (Postgres postgres = new Postgres(folder, PASSWORD)) {
            database = new Database(
                    "mvn:org.postgresql:postgresql:42.7.15",
                    postgres.url(),
                    "alter user pricing password '%s'",
                    "select count(*) - 1 from pg_stat_activity where backend_type = 'client backend'");
            configure();
            String settings = Files.readString(graft.home.resolve("config/quote.ini"));
            graft.write("config/quote.ini", settings.replaceFirst("jdbc:h2:.*", database.url()));
            keepsThePromise();
        }
    }

    private void keepsThePromise() throws Exception {
        install();
        answersBadRequests();
        graft.ok("run quote", "B2", "--valid-for", "0");
        JsonObject expiry = betweenRuns("expire-quotes");
        JsonObject tick = betweenRuns("tick");
        List<String> threads = threads();

        long requests = changeUnderLoad();

        assertThat(count("quotes where sku = 'A1'")).isEqualTo(requests);
        Graft.eventually(() -> assertThat(count("quotes where sku = 'B2'")).isZero());
        assertEachTimeCountsOnce(expiry);
        assertEachTimeCountsOnce(tick);
        Graft.eventually(() -> assertThat(count("quotes where sku = 'C3'"))
                .isEqualTo(betweenRuns("tick").number("runs")));
        assertNothingIsLeft(threads);
        assertThat(graft.ok("status")).startsWith("ready").doesNotContain("warnings");
        assertThat(graft.server.err() + graft.ok("history") + graft.ok("config explain", "import-prices"))
                .doesNotContain("has failed", PASSWORD);
        System.out.println(requests + " requests on " + database.driver() + "; " + betweenRuns("tick"));
    }

    private void configure() throws IOException {
        for (File file : EXAMPLE.resolve("config").toFile().listFiles()) {
            graft.write("config/" + file.getName(), Files.readString(file.toPath()));
        }
        graft.write("database.password", PASSWORD);
        port = Graft.freePort();
        graft.write("config/org.apache.felix.http.ini", "org.osgi.service.http.port = " + port + "\n");
        graft.delete("config/graft.schedules.ini");
    }

    private void install() throws Exception {
        graft.serve();
        graft.patiently("feature install", "http");
        graft.patiently(
                "plugin install",
                jar("service", 0),
                jar("rules", 0),
                "mvn:com.zaxxer:HikariCP:7.1.0",
                database.driver());
        graft.ok("run import-prices", EXAMPLE.resolve("prices.csv").toString());
        // An embedded database takes SQL only from within the server.
        graft.ok(
                "plugin install",
                Snippet.plugin("sql", 1, """
                        try (var statement = connection.createStatement()) {
                            return statement.execute(word) && statement.getResultSet().next() ? statement.getResultSet().getLong(1) : 0;
                        }""")
                        .declaring("static java.sql.Connection connection;")
                        .starting("connection = java.sql.DriverManager.getConnection(\"%s\", \"pricing\", \"%s\");"
                                .formatted(database.url(), PASSWORD))
                        .in(graft));
        // Each run of the added schedule leaves a row, so the database can tell how many there were.
        String schedules =
                Files.readString(EXAMPLE.resolve("config/graft.schedules.ini")) + "[tick]\nrun = tick\nevery = 5s\n";
        graft.write("config/aliases.ini", "tick = quote C3\n");
        graft.write("config/graft.schedules.ini", schedules.replace("5s", PERIOD_MILLIS + "ms"));
        graft.ok("reload");
        // A first rollback must have something else to undo than the schedules.
        graft.ok("config set", "quote", "valid-for", "1d");
    }

    private void answersBadRequests() throws IOException {
        assertThat(post("sku=A1&quantity=0").status()).isEqualTo(400);
        assertThat(post("quantity=1").status()).isEqualTo(400);
        assertThat(post("sku=Z9").status()).isEqualTo(404);
    }

    /** Returns how many requests were made. An import runs through all the changes, since it reads from a pipe. */
    private long changeUnderLoad() throws Exception {
        List<Change> changes = new ArrayList<>(IntStream.range(0, CHANGES)
                .mapToObj(i -> Change.values()[i % Change.values().length])
                .toList());
        Collections.shuffle(changes, random);
        Path pipe = graft.home.resolve("outside/prices");
        graft.start(List.of("mkfifo", pipe.toString())).ok();
        String call = graft.ok("call start", "import-prices", pipe.toString(), "--batch", "" + BATCH);
        Load load = new Load(16, () -> {
            Graft.Reply reply = post("sku=A1&quantity=10");
            assertThat(reply.status()).as(reply.body()).isEqualTo(200);
            assertThat(reply.body()).contains("\"total\":142.50");
            // Without a pause the clients would take both cores of a small machine.
            Thread.sleep(40);
        });
        try (load;
                RandomAccessFile prices = new RandomAccessFile(pipe.toFile(), "rw")) {
            for (int number = 1; number <= CHANGES; number++) {
                for (int line = 0; line < BATCH; line++) {
                    prices.writeBytes("N" + number + "-" + line + ",1\n");
                }
                long before = load.calls();
                make(changes.get(number - 1), number);
                Graft.eventually(() -> assertThat(load.calls()).isGreaterThan(before));
            }
        }
        assertThat(graft.ok("call show", call, "--wait")).contains(CHANGES * BATCH + " prices imported");
        assertThat(count("prices where sku like 'N%'")).isEqualTo(CHANGES * BATCH);
        return load.calls();
    }

    private void make(Change change, int number) throws Exception {
        long revision = graft.revision();
        Live next =
                switch (change) {
                    case SERVICE -> {
                        graft.ok("plugin install", jar("service", number));
                        yield new Live(number, live.rules(), live.size());
                    }
                    case RULES -> {
                        graft.ok("plugin install", jar("rules", number));
                        yield new Live(live.service(), number, live.size());
                    }
                    case POOL_SIZE -> {
                        int size = (live.size() + random.nextInt(7)) % 8 + 1;
                        graft.ok("config set", "quote", "database.hikari.size", "" + size);
                        yield new Live(live.service(), live.rules(), size);
                    }
                    case PASSWORD -> {
                        // Open connections outlast the old password, and serve until the new pool is live.
                        sql(database.newPassword().formatted(PASSWORD + number));
                        graft.write("database.password", PASSWORD + number);
                        graft.ok("reload");
                        yield live;
                    }
                    case BROKEN_JAR -> {
                        graft.fails("plugin install", brokenJar(number));
                        yield live;
                    }
                    case ROLLBACK -> {
                        graft.ok("rollback");
                        yield previous;
                    }
                };
        if (graft.revision() != revision) {
            previous = live;
        }
        live = next;
        assertThat(graft.ok("plugin list"))
                .as("change %d, %s", number, change)
                .containsPattern("(?m)^pricing +1\\.0\\." + live.service() + " +active")
                .containsPattern("(?m)^pricing-rules +1\\.0\\." + live.rules() + " +active");
    }

    private String jar(String module, int number) throws IOException {
        String name = module.equals("service") ? "pricing.jar" : "pricing-rules.jar";
        Path jar = Files.copy(
                EXAMPLE.resolve(module + "/target/" + name),
                graft.home.resolve("outside/" + name),
                StandardCopyOption.REPLACE_EXISTING);
        try (FileSystem zip = FileSystems.newFileSystem(jar)) {
            Path manifest = zip.getPath("META-INF/MANIFEST.MF");
            Files.writeString(
                    manifest,
                    Files.readString(manifest).replace("Bundle-Version: 1.0.0", "Bundle-Version: 1.0." + number));
        }
        return jar.toString();
    }

    /** Returns a jar that fails as it is read, as it starts, or as the settings are checked against it. */
    private String brokenJar(int number) throws IOException {
        int fault = random.nextInt(3);
        Path jar = Path.of(jar(fault == 2 ? "rules" : "service", number));
        if (fault == 0) {
            Files.write(jar, Arrays.copyOf(Files.readAllBytes(jar), 1000));
            return jar.toString();
        }
        try (FileSystem zip = FileSystems.newFileSystem(jar)) {
            if (fault == 1) {
                Files.delete(zip.getPath("com/example/pricing/QuoteServlet.class"));
            } else {
                Path tax = zip.getPath("OSGI-INF/com.example.rules.Tax.xml");
                Files.writeString(tax, Files.readString(tax).replace("\"tax\"", "\"vat\""));
            }
        }
        return jar.toString();
    }

    private Graft.Reply post(String form) throws IOException {
        HttpURLConnection http = (HttpURLConnection)
                URI.create("http://127.0.0.1:" + port + "/quotes").toURL().openConnection();
        http.setReadTimeout(60_000);
        http.setDoOutput(true);
        http.getOutputStream().write(form.getBytes(UTF_8));
        try (InputStream in = http.getResponseCode() < 400 ? http.getInputStream() : http.getErrorStream()) {
            return new Graft.Reply(http.getResponseCode(), http.getContentType(), new String(in.readAllBytes(), UTF_8));
        }
    }

    private long sql(String statement) throws Exception {
        return Long.parseLong(graft.ok("run sql", statement));
    }

    private long count(String rows) throws Exception {
        return sql("select count(*) from " + rows);
    }

    private JsonObject betweenRuns(String schedule) {
        AtomicReference<JsonObject> found = new AtomicReference<>();
        Graft.eventually(() -> assertThat(graft.ask("status").object("result").objects("schedules"))
                .filteredOn(state -> state.text("name").equals(schedule) && !state.flag("running"))
                .singleElement()
                .satisfies(found::set));
        return found.get();
    }

    /** Every time that has come since is a run, or has fallen within one. No machine's speed changes that. */
    private void assertEachTimeCountsOnce(JsonObject before) throws IOException {
        JsonObject after = betweenRuns(before.text("name"));
        assertThat(after.number("runs")).isGreaterThan(before.number("runs"));
        assertThat(uncounted(after)).as("%s, and then %s", before, after).isEqualTo(uncounted(before));

        // The metrics tell apart from the scheduler whether any run was slow enough to cover a time.
        String metrics = graft.http("GET", "/metrics", "").body();
        String command = "{command=\"" + before.text("name") + "\"";
        boolean allQuick =
                metric(metrics, "_bucket" + command + ",le=\"0.1\"}") == metric(metrics, "_count" + command + "}");
        assertThat((double) after.number("skipped"))
                .isLessThanOrEqualTo(allQuick ? 0 : metric(metrics, "_sum" + command + "}") * 1000 / PERIOD_MILLIS);
    }

    private static double metric(String metrics, String ending) {
        String name = "graft_call_duration_seconds" + ending;
        return Double.parseDouble(metrics.lines()
                .filter(line -> line.startsWith(name))
                .findFirst()
                .orElseThrow()
                .substring(name.length()));
    }

    private static long uncounted(JsonObject schedule) {
        return Instant.parse(schedule.text("next")).toEpochMilli() / PERIOD_MILLIS
                - schedule.number("runs")
                - schedule.number("skipped");
    }

    private void assertNothingIsLeft(List<String> threadsBefore) {
        Graft.eventually(() -> assertThat(sql(database.connections())).isEqualTo(live.size()));
        Graft.eventually(() -> {
            List<String> added = new ArrayList<>(threads());
            threadsBefore.forEach(added::remove);
            assertThat(added)
                    .filteredOn(name -> !name.matches(STARTED_ON_DEMAND))
                    .isEmpty();
        });
        Graft.eventually(() -> {
            jcmd("GC.run");
            assertThat(jcmd("VM.classloaders", "show-classes").lines().map(String::strip))
                    .filteredOn(line -> line.matches(".*com\\.example\\.\\w+\\.(QuoteCommand|Tax)"))
                    .as(graft.ok("status"))
                    .hasSize(2);
        });
    }

    /** Returns the threads' names without their numbers. */
    private List<String> threads() throws Exception {
        return Pattern.compile("(?m)^\"(.*?)\" #")
                .matcher(jcmd("Thread.print"))
                .results()
                .map(thread -> thread.group(1).replaceAll("\\d+", ""))
                .toList();
    }

    private String jcmd(String... command) throws Exception {
        List<String> line = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin/jcmd").toString(),
                "" + graft.server.process().pid()));
        line.addAll(List.of(command));
        return graft.start(line).ok();
    }
}
