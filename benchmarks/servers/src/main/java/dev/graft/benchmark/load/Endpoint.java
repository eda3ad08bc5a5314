package dev.graft.benchmark.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;

/** An HTTP server on loopback. */
public record Endpoint(int port, String token) {
    static final String HOST = "127.0.0.1";
    static final String COMMANDS = "/api/v1/commands/";
    static final int PATIENCE_MILLIS = 30_000;

    public boolean isReady() {
        try {
            return !read(open("/readyz")).isEmpty();
        } catch (IOException e) {
            return false;
        }
    }

    /** Runs a command with no options, and returns the JSON answer. */
    public String call(String command) throws IOException {
        HttpURLConnection http = open(COMMANDS + command);
        http.setRequestProperty("Authorization", "Bearer " + token);
        http.setRequestProperty("Content-Type", "application/json");
        http.setDoOutput(true);
        http.getOutputStream().write("{}".getBytes(UTF_8));
        return read(http);
    }

    private HttpURLConnection open(String path) throws IOException {
        HttpURLConnection http = (HttpURLConnection)
                URI.create("http://" + HOST + ":" + port + path).toURL().openConnection(Proxy.NO_PROXY);
        http.setReadTimeout(PATIENCE_MILLIS);
        return http;
    }

    private static String read(HttpURLConnection http) throws IOException {
        try (InputStream in = http.getInputStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
