package dev.graft.admin.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.api.CommandException;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.MavenTools;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.format.Format;
import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Turns what {@code plugin install} is given into local files. It runs before the pipeline, which it would hold up. */
public final class Fetcher implements AutoCloseable {

    private static final int PATIENCE_MILLIS = 30_000;

    private final Server server;
    private final VerbCall call;
    private final Set<String> announced = ConcurrentHashMap.newKeySet();
    private final List<Path> downloads = new ArrayList<>();

    /**
     * What a source has given.
     *
     * @param coordinates empty unless it came from Maven
     * @param dependencies absent if the source does not say which there are
     */
    record Fetched(List<Path> files, String coordinates, Optional<List<MavenTools.Artifact>> dependencies) {}

    public Fetcher(Server server, VerbCall call) {
        this.server = server;
        this.call = call;
    }

    /** @param pinned whether the content will be checked against a hash */
    Fetched fetch(String source, boolean withDependencies, boolean pinned) throws IOException {
        if (source.startsWith("mvn:")) {
            List<MavenTools.Artifact> all = resolve(MavenSource.jar(source), withDependencies);
            return new Fetched(
                    List.of(all.get(0).file()),
                    all.get(0).coordinates(),
                    Optional.of(all.subList(1, all.size())).filter(any -> withDependencies));
        }
        if (source.matches("https?:.*")) {
            return new Fetched(List.of(download(source, pinned)), "", Optional.empty());
        }
        Path found = local(source).orElseThrow();
        if (!Files.isDirectory(found)) {
            return new Fetched(List.of(found), "", Optional.empty());
        }
        List<MavenTools.Artifact> inLib = LocalFiles.jarsIn(found.resolve("lib")).stream()
                .map(jar -> new MavenTools.Artifact("", jar))
                .toList();
        return new Fetched(LocalFiles.jarsIn(found), "", Optional.of(inLib).filter(any -> withDependencies));
    }

    /** Returns the file or folder that a source names, unless it must be downloaded. */
    public Optional<Path> local(String source) {
        if (source.matches("(?s)(mvn|https?):.*")) {
            return Optional.empty();
        }
        Path path = call.directory()
                .resolve(source.startsWith("~/") ? System.getProperty("user.home") + source.substring(1) : source)
                .normalize();
        // So that extras/NAME works from any folder.
        return Optional.of(
                !Files.exists(path) && source.startsWith("extras/")
                        ? server.home().extras().resolve(source.substring("extras/".length()))
                        : path);
    }

    /**
     * Fetches one file of any kind.
     *
     * @param sha256 the hash that it must have; empty for any
     */
    public Path pinned(String source, String sha256) throws IOException {
        Path file = source.matches("https?:.*")
                ? download(source, !sha256.isEmpty())
                : source.startsWith("mvn:")
                        ? file(source, call.directory())
                        : local(source).orElseThrow();
        LocalFiles.requireFile(file);
        if (!sha256.isEmpty()) {
            requireHash(shown(source), Sha256.of(file), sha256);
        }
        return file;
    }

    /** Refuses a {@code --sha256} that does not give one hash for each source, or none. */
    public static void requireHashes(List<String> hashes, int sources) {
        if (!hashes.isEmpty()
                && (hashes.size() != sources || !hashes.stream().allMatch(hash -> hash.matches("\\p{XDigit}{64}")))) {
            throw new IllegalArgumentException("--sha256 takes 64 hexadecimal digits for each source");
        }
    }

    static void requireHash(String name, String sha, String wanted) {
        if (!wanted.isEmpty() && !sha.equalsIgnoreCase(wanted)) {
            throw new CommandException(
                    "%s has the SHA-256 %s, not the one given; nothing was installed".formatted(name, sha));
        }
    }

    /** Fetches one file of any kind. A relative path starts from the given folder. */
    public Path file(String source, Path base) throws IOException {
        if (source.startsWith("mvn:")) {
            return resolve(MavenSource.coordinates(source), false).get(0).file();
        } else if (source.matches("https?:.*")) {
            return download(source, false);
        }
        Path file = base.resolve(source.replaceFirst("^(reference:)?file:(//(localhost)?(?=/))?", ""))
                .normalize();
        if (source.contains("file:") && !Files.exists(file) && source.matches(".*%\\p{XDigit}{2}.*")) {
            file = Path.of(URLDecoder.decode(file.toString().replace("+", "%2B"), UTF_8));
        }
        if (!Files.isRegularFile(file)) {
            throw new CommandException(file + (Files.exists(file) ? " is not a file" : " does not exist"));
        }
        return file;
    }

    /** Returns a place for a file, which is deleted when this is closed. */
    public Path temporary(String name) throws IOException {
        Path folder =
                Files.createTempDirectory(Files.createDirectories(server.home().incoming()), "download");
        downloads.addAll(List.of(folder.resolve(name), folder));
        return folder.resolve(name);
    }

    List<MavenTools.Artifact> resolve(String coordinates, boolean withDependencies) {
        try {
            return server.tools().resolve(coordinates, withDependencies, this::show);
        } catch (IOException e) {
            throw new CommandException("mvn:" + coordinates + " cannot be fetched: " + e.getMessage());
        }
    }

    private Path download(String url, boolean pinned) throws IOException {
        if (url.startsWith("http:") && !pinned) {
            throw CallFailure.misuse(
                    "anyone on the way could change what http: delivers; use https:, or plugin install --sha256");
        }
        String shown = shown(url);
        String last = shown.substring(shown.lastIndexOf('/') + 1).replaceAll("[^\\w.~-]", "_");
        String name =
                last.endsWith(".zip") || Format.of(last).isPresent() ? last : last.replaceFirst("(\\.jar)?$", ".jar");
        Path file = temporary(name);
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

    /** Returns a source without the parts of a URL in which credentials and signatures travel. */
    public static String shown(String source) {
        return source.replaceAll("//[^/]*@", "//").replaceFirst("[?#].*", "");
    }
}
