package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Installs from a Maven repository of the test's own, served over TLS on loopback behind a password. */
class FetchingIT extends EndToEnd {
    private final Map<String, byte[]> files = new ConcurrentHashMap<>();
    private HttpsServer repository;
    private String url;

    @BeforeEach
    void serve() throws Exception {
        Keystore keys = Keystore.make(graft, "repository");
        KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
        managers.init(keys.load(), Keystore.PASSWORD.toCharArray());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(managers.getKeyManagers(), null, null);
        repository = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        repository.setHttpsConfigurator(new HttpsConfigurator(tls));
        repository.createContext("/", this::answer);
        repository.start();
        url = "https://127.0.0.1:" + repository.getAddress().getPort();
        graft.outside(".m2/settings.xml", """
                <settings>
                  <mirrors><mirror><id>own</id><mirrorOf>*</mirrorOf><url>%s/maven</url></mirror></mirrors>
                  <servers><server><id>own</id><username>me</username><password>hush-hush</password></server></servers>
                </settings>
                """.formatted(url));
        // The server's working folder is outside/, and its path has a space.
        graft.environment.merge(
                "GRAFT_JAVA_OPTS",
                " -Duser.home=. -Djavax.net.ssl.trustStore=repository.p12 -Djavax.net.ssl.trustStorePassword="
                        + Keystore.PASSWORD,
                String::concat);
        graft.serve();
    }

    @AfterEach
    void stop() {
        repository.stop(0);
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String path = exchange.getRequestURI().getPath();
            String expected = "Basic " + Base64.getEncoder().encodeToString("me:hush-hush".getBytes(UTF_8));
            byte[] content = files.get(path);
            if (path.startsWith("/maven")
                    && !expected.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
                exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=own");
                exchange.sendResponseHeaders(401, -1);
            } else if (content == null) {
                exchange.sendResponseHeaders(404, -1);
            } else {
                exchange.sendResponseHeaders(200, content.length);
                exchange.getResponseBody().write(content);
            }
        }
    }

    private static String hash(String algorithm, byte[] content) throws NoSuchAlgorithmException {
        return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(content));
    }

    /** @param dependencies each as ARTIFACT:SCOPE */
    private String publish(String name, Jar jar, String... dependencies) throws Exception {
        String coordinates = "<groupId>own</groupId><artifactId>%s</artifactId><version>1</version>";
        String pom = Stream.of(dependencies)
                .map(dependency -> dependency.split(":", -1))
                .map(parts -> "<dependency>" + coordinates.formatted(parts[0]) + "<scope>" + parts[1]
                        + "</scope></dependency>")
                .collect(joining(
                        "",
                        "<project><modelVersion>4.0.0</modelVersion>" + coordinates.formatted(name) + "<dependencies>",
                        "</dependencies></project>"));
        return publish(name, Map.of(".pom", pom.getBytes(UTF_8), ".jar", jar.bytes()));
    }

    private String publish(String name, Map<String, byte[]> byExtension) throws Exception {
        String base = "/maven/own/%s/1/%1$s-1".formatted(name);
        for (Map.Entry<String, byte[]> file : byExtension.entrySet()) {
            files.put(base + file.getKey(), file.getValue());
            files.put(
                    base + file.getKey() + ".sha1",
                    hash("SHA-1", file.getValue()).getBytes(UTF_8));
        }
        return base + ".jar";
    }

    @Test
    void followsSettingsXmlChecksChecksumsAndBringsOnlyWhatIsMissing() throws Exception {
        publish("logging", Jar.empty("logging", "1").with("Export-Package", "org.slf4j;version=2.0.99"));
        publish("plain", Jar.empty("", "1").unbundled());
        publish("shout", Jar.of("shout", "1.0.0"));
        String styles = publish(
                "styles",
                Jar.of("styles", "1.0.0"),
                "shout:compile",
                "plain:runtime",
                "logging:compile",
                "absent:test",
                "unneeded:provided");
        byte[] checksum = files.put(styles + ".sha1", "0".repeat(40).getBytes(UTF_8));
        assertThat(graft.fails("plugin install", "mvn:own:styles:1"))
                .contains("Checksum validation failed")
                .hasLineCount(1);
        assertThat(graft.fails("plugin install", "mvn:own:absent:1")).endsWith("no repository has own:absent:jar:1");
        files.put(styles + ".sha1", checksum);

        graft.ok("plugin install", graft.outside(Jar.of("shout", "1.5.0")));
        assertThat(graft.cli("plugin", "install", "mvn:own:styles:1").fails(0)).contains("downloading styles-1.jar");
        assertThat(graft.ask("plugin list").objects("result"))
                .extracting(row -> row.text("name") + " " + row.text("version"))
                .containsExactly("plain 1.0.0", "shout 1.5.0", "styles 1.0.0");
        repository.stop(0);
        graft.restart();
        assertThat(graft.ok("run shout", "--style", "upper")).endsWith("HI");
        assertThat(graft.ok("plugin remove", "styles")).endsWith("plain 1.0.0 removed, styles 1.0.0 removed");
    }

    @Test
    void fetchesAProvidedDependencyThatABundleLacksAndLetsALibraryDoWithoutWhatNoPomHas() throws Exception {
        publish("idle", Jar.empty("idle", "1").with("Export-Package", "idle"));
        publish(
                "rates",
                Jar.empty("rates", "1").with("Export-Package", "rates").with("Import-Package", "notes;version=2"));
        publish(
                "user",
                Jar.of("loading", "1.0.0").importing("rates"),
                "absent:provided",
                "idle:provided",
                "rates:provided");
        publish("needy", Jar.of("plain", "1.0.0").importing("nowhere"), "idle:provided");

        assertThat(graft.cli("plugin", "install", "--no-deps", "mvn:own/user/1").fails(1))
                .contains("graft plugin install mvn:own/user/1 fetches what");
        assertThat(graft.patiently("plugin install", "mvn:own/user/1"))
                .contains(
                        "adding own:rates:jar:1, since loading 1.0.0 needs its package rates",
                        "rates 1.0.0 asks for package notes, which neither")
                .doesNotContain("idle 1.0.0");
        assertThat(graft.fails("plugin install", "mvn:own:needy:1"))
                .contains("it needs package nowhere, and nothing provides it");
    }

    @Test
    void takesRepositoriesFromTheActiveProfilesOfSettingsXml() throws Exception {
        publish("shout", Jar.of("shout", "1.0.0"));
        Path settings = graft.home.resolve("outside/.m2/settings.xml");
        String profile = "<profiles><profile><id>work</id><repositories><repository><id>own</id><url>" + url
                + "/maven</url></repository></repositories></profile></profiles>";
        String text = Files.readString(settings)
                .replace("<id>own</id><mirrorOf>*", "<id>rest</id><mirrorOf>*,!own")
                .replace("/maven<", "/empty<")
                .replace("<settings>", "<settings>" + profile);

        Files.writeString(settings, text);
        assertThat(graft.fails("plugin install", "mvn:own:shout:1")).contains("no repository has");
        Files.writeString(
                settings,
                text.replace(
                        "<settings>",
                        "<settings><activeProfiles><activeProfile>work</activeProfile></activeProfiles>"));
        assertThat(graft.ok("plugin install", "mvn:own:shout:1")).endsWith("shout 1.0.0 added");
    }

    @Test
    void namesAPlainJarForItsCoordinatesAndKeepsNamesakesOfOtherGroupsApart() throws Exception {
        byte[] shaded = "groupId=other\nartifactId=inner\nversion=1\n".getBytes(UTF_8);
        publish("core", Jar.empty("", "1").unbundled().holding("META-INF/maven/other/inner/pom.properties", shaded));
        graft.write(
                "outside/.m2/repository/second/core/1/core-1.jar",
                Files.readAllBytes(Path.of(Snippet.library("core", "1")
                        .withoutHeaders()
                        .type("A", "class A {}")
                        .in(graft))));

        assertThat(graft.ok("plugin install", "mvn:own:core:1")).endsWith(": core 1.0.0 added");
        assertThat(graft.ok("plugin install", "--no-deps", "mvn:second:core:1")).endsWith(": second.core 1.0.0 added");
    }

    @Test
    void followsARelocationAndStaysOfflineWhateverPluginsDoToTheSystemsProperties() throws Exception {
        publish("shout", Jar.of("shout", "1.0.0"));
        publish("other", Jar.empty("other", "1"));
        publish("moved", Map.of(".pom", """
                <project><modelVersion>4.0.0</modelVersion><groupId>own</groupId><artifactId>moved</artifactId><version>1</version>
                <distributionManagement><relocation><artifactId>shout</artifactId></relocation></distributionManagement></project>
                """.getBytes(UTF_8)));
        graft.outside("armed", "");
        graft.ok("plugin install", graft.outside(Jar.unruly("odd-property", "start")));
        assertThat(graft.ok("plugin install", "mvn:own:moved:1")).endsWith("shout 1.0.0 added");

        Path settings = graft.home.resolve("outside/.m2/settings.xml");
        Files.writeString(
                settings, Files.readString(settings).replace("<settings>", "<settings><offline>true</offline>"));
        assertThat(graft.fails("plugin install", "mvn:own:other:1"))
                .endsWith("settings.xml says offline, so only the local repository counts");
        assertThat(graft.ok("plugin install", "mvn:own:shout:1")).contains("stays live");
    }

    @Test
    void takesEachNewBuildOfASnapshotThatComesAsADependency() throws Exception {
        String pom =
                "<project><modelVersion>4.0.0</modelVersion><groupId>own</groupId><artifactId>%s</artifactId><version>1-SNAPSHOT</version>%s</project>";
        String local = ".m2/repository/own/%s/1-SNAPSHOT/%1$s-1-SNAPSHOT";
        graft.outside(local.formatted("rates") + ".pom", pom.formatted("rates", ""));
        graft.outside(
                local.formatted("user") + ".pom",
                pom.formatted(
                        "user",
                        "<dependencies><dependency><groupId>own</groupId><artifactId>rates</artifactId><version>1-SNAPSHOT</version></dependency></dependencies>"));
        graft.write(
                "outside/" + local.formatted("user") + ".jar",
                Jar.of("loading", "1.0.0").importing("rates").bytes());
        List<String> builds = List.of("1.0.0.SNAPSHOT", "1.0.0.SNAPSHOT", "1.0.0.20260101");
        for (int build = 0; build < builds.size(); build++) {
            byte[] rates = Jar.empty("rates", builds.get(build))
                    .with("Export-Package", "rates")
                    .with("Build", "b" + build)
                    .bytes();
            graft.write("outside/" + local.formatted("rates") + ".jar", rates);
            graft.ok("plugin install", "mvn:own:user:1-SNAPSHOT");
            assertThat(graft.ask("plugin list").objects("result"))
                    .filteredOn(row -> row.text("state").equals("library"))
                    .extracting(row -> row.text("sha256"))
                    .containsExactly(hash("SHA-256", rates));
        }
        assertThat(graft.ok("plugin remove", "loading")).contains("rates 1.0.0.20260101 removed");
    }

    @Test
    void downloadsFromAUrlAndHoldsItToItsHash() throws Exception {
        byte[] jar = Jar.of("shout", "1.0.0").bytes();
        files.put("/shout.jar", jar);
        assertThat(graft.fails("plugin install", url + "/absent.jar?signature=hush"))
                .endsWith("/absent.jar cannot be fetched: the server answers 404");
        assertThat(graft.fails("plugin install", url.replace("https", "http") + "/shout.jar"))
                .contains("use https:, or plugin install --sha256");
        assertThat(graft.fails("plugin install", url + "/shout.jar", "--sha256", "0".repeat(64)))
                .contains(hash("SHA-256", jar));
        graft.ok("plugin install", url + "/shout.jar", "--sha256", hash("SHA-256", jar));
        assertThat(graft.ok("run shout")).startsWith("shout 1.0.0");
    }

    @Test
    void uploadsLocalFilesToARemoteServer() throws Exception {
        graft.environment.put("GRAFT_TOKEN", graft.token());
        graft.outside(Jar.of("shout", "1.0.0"));
        graft.outside("profiles/big/shout.ini", "mark = 9\n");
        graft.cli("apply", "--url", graft.url(), "shout.jar", "profiles/big/shout.ini")
                .ok();
        assertThat(graft.ok("run shout?profile=big")).contains("mark 9");
        try (Stream<Path> received = Files.walk(graft.home.resolve("data/cache/incoming"))) {
            assertThat(received.filter(Files::isRegularFile)).hasSize(2);
        }
        assertThat(graft.http("POST", "/api/v1/uploads/alone", "x").status()).isEqualTo(400);
    }
}
