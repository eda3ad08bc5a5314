package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A home of its own for each test, and the real processes that run on it. */
final class Graft implements BeforeEachCallback, AfterEachCallback {
    static {
        // A silent second try would hide a failed call.
        System.setProperty("sun.net.http.retryPost", "false");
        System.setProperty("http.maxConnections", "32");
    }

    final Map<String, String> environment = new HashMap<>();
    Path home;
    Path install = Archive.ROOT;
    Run server;

    private final List<Run> runs = new CopyOnWriteArrayList<>();
    private final AtomicInteger files = new AtomicInteger();
    private volatile String url;
    private volatile String token;
    private int traced;

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        Path homes = Files.createDirectories(Archive.FILE.resolveSibling("test homes"));
        home = Files.createTempDirectory(homes, context.getRequiredTestMethod().getName());
        for (String folder : List.of("config", "plugins", "outside")) {
            Files.createDirectory(home.resolve(folder));
        }
        environment.put("GRAFT_HOME", home.toString());
        environment.put(
                "FIXTURE_TRACE", Files.createFile(home.resolve("outside/trace")).toString());
        environment.put("GRAFT_CDS", Archive.CDS.toString());
        environment.put("GRAFT_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx512m");
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        runs.forEach(run -> run.process().destroyForcibly().onExit().join());
        if (context.getExecutionException().isPresent() && server != null) {
            System.out.println("the server's log in " + context.getDisplayName() + ":\n" + server.err());
        }
        assertThat(Files.readString(home.resolve("outside/trace"))).doesNotContain("WRONG-LOADER");
    }

    static void eventually(ThrowingRunnable assertion) {
        Awaitility.await()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(assertion);
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    /** Starts {@code bin/graft} in the folder {@code outside/}. */
    Run cli(String... arguments) throws IOException {
        return start(Stream.concat(Stream.of(install.resolve("bin/graft").toString()), Stream.of(arguments))
                .toList());
    }

    Run start(List<String> command) throws IOException {
        Path out = home.resolve("outside/" + files.incrementAndGet() + ".out");
        Path err = Path.of(out + ".err");
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(home.resolve("outside").toFile());
        builder.environment().putAll(environment);
        if (!install.equals(Archive.ROOT)) {
            builder.environment().remove("GRAFT_CDS");
        }
        Run run = new Run(
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start(), out, err);
        runs.add(run);
        return run;
    }

    void serve(String... flags) throws IOException {
        attach(
                cli(Stream.concat(Stream.of("serve", "--port", "0"), Stream.of(flags))
                        .toArray(String[]::new)),
                home.resolve("data"));
    }

    void attach(Run started, Path data) throws IOException {
        server = started;
        server.awaitOutput("ready");
        url = Files.readString(data.resolve("address")).strip();
        token = Files.readString(data.resolve("token"));
    }

    void stop() throws IOException, InterruptedException {
        server.process().destroy();
        server.ok();
    }

    void restart() throws IOException, InterruptedException {
        stop();
        serve();
    }

    String url() {
        return url;
    }

    String token() {
        return token;
    }

    /** Puts a file in place by a rename, so that no scan sees half of it. */
    Path write(String path, byte[] content) throws IOException {
        Path file = home.resolve(path);
        Files.createDirectories(file.getParent());
        return Files.move(
                Files.write(home.resolve("outside/" + files.incrementAndGet() + ".new"), content),
                file,
                StandardCopyOption.ATOMIC_MOVE);
    }

    Path write(String path, String text) throws IOException {
        return write(path, text.getBytes(UTF_8));
    }

    /** Puts a jar in plugins/, under its plugin's name. */
    void drop(Jar jar) throws IOException {
        write("plugins/" + jar.headers().get("Bundle-SymbolicName") + ".jar", jar.bytes());
    }

    void delete(String path) throws IOException {
        Files.delete(home.resolve(path));
    }

    /** Puts a jar where nothing watches it, and returns its path. */
    String outside(Jar jar) throws IOException {
        return write("outside/" + jar.headers().get("Bundle-SymbolicName") + ".jar", jar.bytes())
                .toString();
    }

    String outside(String name, String text) throws IOException {
        return write("outside/" + name, text).toString();
    }

    record Reply(int status, String type, String body) {}

    Reply http(String method, String path, String body, String... headers) throws IOException {
        HttpURLConnection http =
                (HttpURLConnection) URI.create(url + path).toURL().openConnection();
        http.setRequestMethod(method);
        http.setReadTimeout(60_000);
        http.setRequestProperty("Authorization", "Bearer " + token);
        for (int i = 0; i < headers.length; i += 2) {
            http.setRequestProperty(headers[i], headers[i + 1]);
        }
        if (method.equals("POST")) {
            http.setDoOutput(true);
            http.getOutputStream().write(body.getBytes(UTF_8));
        }
        try (InputStream in = http.getResponseCode() < 400 ? http.getInputStream() : http.getErrorStream()) {
            return new Reply(http.getResponseCode(), http.getContentType(), new String(in.readAllBytes(), UTF_8));
        }
    }

    /** Sends a request as it is written, and leaves the answer unread. */
    Socket send(String head, String body) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort());
        socket.getOutputStream()
                .write((head + "\r\nContent-Length: " + body.length() + "\r\n\r\n" + body).getBytes(UTF_8));
        return socket;
    }

    /** Sends a verb, or "run COMMAND", as the client would, without the cost of starting one. */
    JsonObject ask(String verb, String... arguments) throws IOException, InterruptedException {
        String path = verb.startsWith("run ") ? "commands/" + verb.substring(4) : "verbs/" + verb.replace(' ', '/');
        return Json.read(http("POST", "/api/v1/" + path, Json.write(Map.of("graft-arguments", arguments)))
                .body()
                .getBytes(UTF_8));
    }

    /** Returns the output of what must succeed. */
    String ok(String verb, String... arguments) throws IOException, InterruptedException {
        JsonObject answer = ask(verb, arguments);
        assertThat(answer.text("detail")).isEmpty();
        return answer.text("output").strip();
    }

    /** Runs a verb that must succeed, and may first have much to download. Returns its output and its remarks. */
    String patiently(String verb, String... arguments) throws IOException, InterruptedException {
        Run run = cli(Stream.concat(Stream.of(verb.split(" ", -1)), Stream.of(arguments))
                .toArray(String[]::new));
        assertThat(run.process().waitFor(10, TimeUnit.MINUTES)).isTrue();
        return run.ok() + run.err();
    }

    /** Returns the message of what must fail. */
    String fails(String verb, String... arguments) throws IOException, InterruptedException {
        JsonObject answer = ask(verb, arguments);
        assertThat(answer.text("detail")).as(answer.text("output")).isNotEmpty();
        return answer.text("detail");
    }

    void awaitAnswer(String verb, String expected) {
        eventually(() -> assertThat(ok(verb)).isEqualTo(expected));
    }

    long revision() throws IOException, InterruptedException {
        return ask("commands").number("revision");
    }

    /** Returns the reasons of the rejections in the history. */
    List<String> rejections() throws IOException, InterruptedException {
        return ask("history").objects("result").stream()
                .filter(row -> row.flag("rejected"))
                .map(row -> row.text("reason"))
                .toList();
    }

    /** Returns what the fixtures have noted since the last call. */
    List<String> trace() throws IOException {
        List<String> all = Files.readAllLines(home.resolve("outside/trace"));
        List<String> fresh = all.subList(traced, all.size());
        traced = all.size();
        return fresh;
    }

    /** Waits until the fixtures have noted a line, and returns all that they have noted since the last call. */
    List<String> awaitTrace(String line) {
        List<String> seen = new ArrayList<>();
        eventually(() -> {
            seen.addAll(trace());
            assertThat(seen).contains(line);
        });
        return seen;
    }
}
