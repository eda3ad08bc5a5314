package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An HTTP server on loopback. */
public record Endpoint(Path home, int port, String token) {
    static final String COMMANDS = "/api/v1/commands/";

    /** The calls in a stretch of time. One has failed if it got an error status, or no answer. */
    public record Window(double perSecond, double p99Millis, double failed) {}

    /** Has wrk call hello on 16 connections. */
    public Window load(int seconds) throws IOException, InterruptedException {
        if (!call("hello", "{\"name\":\"Ada\"}").contains(", Ada!")) {
            throw new IOException("hello does not greet Ada");
        }
        String script = Build.CLASSES.resolve("hello.lua").toString();
        List<String> wrk =
                List.of("wrk", "-t1", "-c16", "-d" + seconds, "--timeout=60", "-s", script, url(COMMANDS + "hello"));
        String output = new Program(home.resolve("wrk.log"), Map.of("TOKEN", token), wrk)
                .output(Program.PATIENCE.plusSeconds(seconds));
        double[] figures = Stream.of(
                        output.substring(output.lastIndexOf(':') + 1).strip().split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
        return new Window(figures[0], figures[1], figures[2]);
    }

    boolean isReady() {
        try {
            return !read(open("/readyz")).isEmpty();
        } catch (IOException e) {
            return false;
        }
    }

    String call(String command, String json) throws IOException {
        HttpURLConnection http = open(COMMANDS + command);
        http.setRequestProperty("Authorization", "Bearer " + token);
        http.setRequestProperty("Content-Type", "application/json");
        http.setDoOutput(true);
        http.getOutputStream().write(json.getBytes(UTF_8));
        return read(http);
    }

    private String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }

    private HttpURLConnection open(String path) throws IOException {
        HttpURLConnection http =
                (HttpURLConnection) URI.create(url(path)).toURL().openConnection(Proxy.NO_PROXY);
        http.setReadTimeout((int) Program.PATIENCE.toMillis());
        return http;
    }

    private static String read(HttpURLConnection http) throws IOException {
        try (InputStream in = http.getInputStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
