package dev.graft.admin.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.api.CommandException;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns what {@code plugin install} is given into local files. It runs before the pipeline, which it would hold up. */
final class Fetcher implements AutoCloseable {
    private static final Pattern COORDINATES =
            Pattern.compile("mvn:([\\w.-]+)[:/]([\\w.-]+)((?::[\\w.-]+){0,2})[:/]([\\w.+-]+)");
    private static final int PATIENCE_MILLIS = 30_000;

    private final Server server;
    private final VerbCall call;
    private final Set<String> announced = ConcurrentHashMap.newKeySet();
    private final List<Path> downloads = new ArrayList<>();

    /** @param dependencies absent if the source does not say which there are */
    record Fetched(List<Path> jars, Optional<List<Path>> dependencies) {}

    Fetcher(Server server, VerbCall call) {
        this.server = server;
        this.call = call;
    }

    /** @param pinned whether the content will be checked against a hash */
    Fetched fetch(String source, boolean withDependencies, boolean pinned) throws IOException {
        if (source.startsWith("mvn:")) {
            List<Path> all = resolve(source, withDependencies);
            return new Fetched(
                    all.subList(0, 1), Optional.of(all.subList(1, all.size())).filter(any -> withDependencies));
        }
        if (source.startsWith("http:") && !pinned) {
            throw CallFailure.misuse(
                    "anyone on the way could change what http: delivers; use https:, or plugin install --sha256");
        }
        if (source.matches("https?:.*")) {
            return new Fetched(List.of(download(source)), Optional.empty());
        }
        Path path = call.directory().resolve(source).normalize();
        // So that extras/NAME works from any folder.
        Path found = !Files.exists(path) && source.startsWith("extras/")
                ? server.home().extras().resolve(source.substring("extras/".length()))
                : path;
        return Files.isDirectory(found)
                ? new Fetched(
                        jars(found), Optional.of(jars(found.resolve("lib"))).filter(any -> withDependencies))
                : new Fetched(List.of(found), Optional.empty());
    }

    private static List<Path> jars(Path folder) throws IOException {
        try (Stream<Path> files =
                Files.notExists(folder) || Files.isRegularFile(folder) ? Stream.empty() : Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        }
    }

    /** Returns an {@code mvn:} source as Maven writes it. */
    static String coordinates(String source) {
        Matcher parts = COORDINATES.matcher(source);
        if (!parts.matches() || !parts.group(3).matches("(:jar(:.*)?)?")) {
            throw CallFailure.misuse("\"" + source
                    + "\" must have the form mvn:GROUP:ARTIFACT:VERSION or mvn:GROUP:ARTIFACT:jar:CLASSIFIER:VERSION");
        }
        return parts.replaceFirst("$1:$2$3:$4");
    }

    private List<Path> resolve(String source, boolean withDependencies) {
        String coordinates = coordinates(source);
        try {
            return server.tools().resolve(coordinates, withDependencies, this::show);
        } catch (IOException e) {
            throw new CommandException(source + " cannot be fetched: " + e.getMessage());
        }
    }

    private Path download(String url) throws IOException {
        // Credentials and signatures travel in these parts of a URL.
        String shown = url.replaceFirst("//[^/]*@", "//").replaceFirst("[?#].*", "");
        String name = shown.substring(shown.lastIndexOf('/') + 1)
                .replaceAll("[^\\w.-]", "_")
                .replaceFirst("(\\.jar)?$", ".jar");
        Path folder =
                Files.createTempDirectory(Files.createDirectories(server.home().incoming()), "download");
        Path file = folder.resolve(name);
        downloads.addAll(List.of(file, folder));
        try {
            URI uri = new URI(url);
            HttpURLConnection http = (HttpURLConnection) uri.toURL().openConnection();
            http.setConnectTimeout(PATIENCE_MILLIS);
            http.setReadTimeout(PATIENCE_MILLIS);
            if (uri.getUserInfo() != null) {
                http.setRequestProperty(
                        "Authorization",
                        "Basic "
                                + Base64.getEncoder()
                                        .encodeToString(uri.getUserInfo().getBytes(UTF_8)));
                // A redirect could take the password to another host.
                http.setInstanceFollowRedirects(false);
            }
            if (http.getResponseCode() != HttpURLConnection.HTTP_OK) {
                throw new IOException("the server answers " + http.getResponseCode());
            }
            try (InputStream in = http.getInputStream()) {
                long total = http.getContentLengthLong();
                Jars.receive(in, total, file, done -> show(name, done, total));
            }
            return file;
        } catch (URISyntaxException | IllegalArgumentException e) {
            throw CallFailure.misuse(shown + " is not a valid URL");
        } catch (IOException e) {
            throw new CommandException(shown + " cannot be fetched: "
                    + (e.getClass() == IOException.class || e instanceof Jars.TooLarge
                            ? e.getMessage()
                            : PluginCode.reason(e)));
        }
    }

    private void show(String name, long done, long total) {
        if (announced.add(name)) {
            call.remark("downloading " + name);
        }
        call.progress(done, total);
    }

    @Override
    public void close() throws IOException {
        for (Path download : downloads) {
            Files.deleteIfExists(download);
        }
    }
}
