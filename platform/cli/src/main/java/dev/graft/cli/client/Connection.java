package dev.graft.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.output.Terminal;
import dev.graft.launcher.DataFolder;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * The way to one server. Ending the process ends the connection, and that cancels the call.
 *
 * @param home the folder of a local server, which is reached past any proxy; null for one that --url names
 */
public record Connection(String url, String token, @Nullable DataFolder home) {
    private static final int CONNECT_MILLIS = 10_000;

    public static Connection remote(String url) throws ExitException {
        if (!url.matches("https?://[\\w.:\\[\\]-]+(/[\\w./-]*)?")) {
            throw new ExitException(ExitException.USAGE, "--url must look like http://127.0.0.1:7411");
        }
        String token = givenToken();
        if (token.isEmpty()) {
            throw new ExitException(ExitException.USAGE, "--url needs that server's token in GRAFT_TOKEN");
        }
        return new Connection(url.replaceFirst("/+$", ""), token, null);
    }

    /** Finds the server that holds the folder's lock. A port that no server holds is never sent the token. */
    public static Optional<Connection> local(DataFolder data) throws ExitException, IOException, InterruptedException {
        while (data.isServed()) {
            Optional<String> address = data.address();
            if (address.isPresent()) {
                String token = givenToken();
                return Optional.of(new Connection(address.get(), token.isEmpty() ? data.token() : token, data));
            }
            Thread.sleep(20);
        }
        return Optional.empty();
    }

    private static String givenToken() throws ExitException {
        String token = requireNonNullElse(System.getenv("GRAFT_TOKEN"), "").strip();
        if (!token.isEmpty() && !token.matches("\\p{Graph}+")) {
            throw new ExitException(ExitException.USAGE, "GRAFT_TOKEN holds characters that no token has");
        }
        return token;
    }

    /** Sends the request, and shows its events until the last. An interrupt cancels the call at its next event. */
    public void send(ServerRequest request, Terminal terminal) throws ExitException, IOException, InterruptedException {
        // By default a POST whose connection breaks is sent again, which would run the command twice.
        System.setProperty("sun.net.http.retryPost", "false");
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        HttpURLConnection http = connect("/api/v1/" + request.path(), -1);
        try {
            http.getOutputStream().write(Json.write(request.body()).getBytes(UTF_8));
            if (http.getResponseCode() != HttpURLConnection.HTTP_OK) {
                throw failure(
                        Json.read(requireNonNullElse(http.getErrorStream(), InputStream.nullInputStream())
                                .readAllBytes()),
                        terminal);
            }
            BufferedReader lines = new BufferedReader(new InputStreamReader(http.getInputStream(), UTF_8));
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                JsonObject event = Json.read(line.getBytes(UTF_8));
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                } else if (show(event, request, terminal)) {
                    return;
                }
            }
            throw new EOFException("the stream ended");
        } catch (IOException e) {
            throw new ExitException(
                    ExitException.FAILED, "the server at " + url + " gave no whole answer: " + e.getMessage());
        } finally {
            http.disconnect();
        }
    }

    /** Shows one event, and tells whether it was the last. */
    private boolean show(JsonObject event, ServerRequest request, Terminal terminal) throws ExitException {
        switch (event.text("type")) {
            case "output" -> terminal.output(event.text("text"));
            case "message" -> terminal.message(event.text("text"));
            case "progress" -> terminal.progress(event.number("done"), event.number("total"));
            case "input" -> new Thread(() -> feed(event.text("path"), terminal.input())).start();
            case "error" -> throw failure(event, terminal);
            case "result" -> terminal.result(event, request.isCommand());
            case "snapshot" -> terminal.snapshot(event);
            case "file" -> terminal.filePart(event);
            case "trace", "log", "change" -> terminal.event(event);
            default -> {}
        }
        return event.text("type").equals("result");
    }

    private static ExitException failure(JsonObject problem, Terminal terminal) {
        terminal.problem(problem);
        long status = problem.number("status");
        return new ExitException(
                status == 400 || status == 404 || status == 413 ? ExitException.USAGE : ExitException.FAILED,
                problem.text("detail"));
    }

    /** Sends one file, and returns the server's folder for the first part of its name. */
    String upload(String name, Path file) throws ExitException, IOException {
        HttpURLConnection http = connect(
                "/api/v1/uploads/"
                        + URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%2F", "/"),
                Files.size(file));
        try {
            try (OutputStream out = http.getOutputStream()) {
                Files.copy(file, out);
            }
            if (http.getResponseCode() == HttpURLConnection.HTTP_OK) {
                return Json.read(http.getInputStream().readAllBytes()).text("folder");
            }
            throw new IOException(http.getResponseMessage());
        } catch (IOException e) {
            throw new ExitException(
                    ExitException.FAILED,
                    url + " did not take " + file + " (" + e.getMessage()
                            + "); check the token, and that the file holds at most 512 MB");
        }
    }

    /** @param length of a body that is streamed; -1 for one that is buffered */
    private HttpURLConnection connect(String path, long length) throws ExitException, IOException {
        HttpURLConnection http = open(path);
        if (length >= 0) {
            http.setFixedLengthStreamingMode(length);
        }
        try {
            http.connect();
            return http;
        } catch (SSLException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new ExitException(
                    ExitException.FAILED,
                    "no trusted TLS connection to " + url + " can be made: " + cause.getMessage()
                            + (home == null ? "\nGRAFT_CA can name a PEM file of the certificates to trust" : ""));
        } catch (IOException e) {
            throw new ExitException(ExitException.NO_SERVER, "no server answers at " + url + ": " + e.getMessage());
        }
    }

    private void feed(String path, InputStream input) {
        try {
            HttpURLConnection http = open(path);
            http.setChunkedStreamingMode(64 << 10);
            try {
                OutputStream out = http.getOutputStream();
                byte[] buffer = new byte[64 << 10];
                for (int count = input.read(buffer); count >= 0; count = input.read(buffer)) {
                    out.write(buffer, 0, count);
                    out.flush();
                }
                // Only an input that has ended is closed, so that a command takes no broken one for whole.
                out.close();
                http.getResponseCode();
            } finally {
                http.disconnect();
            }
        } catch (ExitException | IOException commandHasStoppedReading) {
            // The call's own stream says how it ended.
        }
    }

    private HttpURLConnection open(String path) throws ExitException, IOException {
        URL target = URI.create(url + path).toURL();
        HttpURLConnection http =
                (HttpURLConnection) (home != null ? target.openConnection(Proxy.NO_PROXY) : target.openConnection());
        String authorities = requireNonNullElse(System.getenv("GRAFT_CA"), "");
        if (http instanceof HttpsURLConnection https) {
            if (home != null) {
                ServerTrust.pin(https, home.path().resolve("certificate"));
            } else if (!authorities.isEmpty()) {
                ServerTrust.anchor(https, Path.of(authorities));
            }
        }
        http.setRequestMethod("POST");
        http.setRequestProperty("Authorization", "Bearer " + token);
        http.setRequestProperty("Content-Type", "application/json");
        http.setRequestProperty("Accept", "application/x-ndjson");
        http.setRequestProperty("Accept-Language", AcceptLanguage.ofEnvironment());
        http.setInstanceFollowRedirects(false);
        http.setConnectTimeout(CONNECT_MILLIS);
        http.setDoOutput(true);
        return http;
    }
}
