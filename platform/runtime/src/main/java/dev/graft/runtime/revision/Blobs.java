package dev.graft.runtime.revision;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.layers.Source;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Set;

/** The jars and settings texts of all kept revisions, each in a file named by its SHA-256. */
public final class Blobs {
    private final Path earlier;
    private final Path folder;

    /** Makes a store that writes below {@code state}, and also reads what is below {@code data}. */
    Blobs(Path data, Path state) {
        this.earlier = data.resolve("store");
        this.folder = state.resolve("store");
    }

    public static String sha(Path file) throws IOException {
        return copy(Files.newInputStream(file), OutputStream.nullOutputStream());
    }

    private static String copy(InputStream content, OutputStream out) throws IOException {
        try (DigestInputStream in = new DigestInputStream(content, MessageDigest.getInstance("SHA-256"))) {
            in.transferTo(out);
            return HexFormat.of().formatHex(in.getMessageDigest().digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }

    /** Stores a file, provided that it still has the content that was looked at. */
    public void put(Path file, String sha) throws IOException {
        if (!Files.exists(path(sha))) {
            Durable.write(folder.resolve(sha), out -> {
                if (!copy(Files.newInputStream(file), out).equals(sha)) {
                    throw new IOException(file + " changed while it was being read");
                }
            });
        }
    }

    /** Stores a text, and returns its hash. */
    String put(String text) throws IOException {
        String sha = copy(new ByteArrayInputStream(text.getBytes(UTF_8)), OutputStream.nullOutputStream());
        Durable.write(folder.resolve(sha), text);
        return sha;
    }

    public Path path(String sha) {
        return Files.exists(earlier.resolve(sha)) ? earlier.resolve(sha) : folder.resolve(sha);
    }

    public byte[] read(Source source) throws IOException {
        return Files.readAllBytes(path(source.sha()));
    }

    /** Returns a file that is made from a blob, and kept for as long as the blob is. */
    public Path derived(String sha, String suffix, Durable.Filler maker) throws IOException {
        String name = sha + "." + suffix;
        if (!Files.exists(path(name))) {
            Durable.write(folder.resolve(name), maker);
        }
        return path(name);
    }

    /** Deletes all else, what a crash or a rejected change left included. */
    void retain(Set<String> shas) throws IOException {
        for (String name : Durable.names(folder)) {
            if (!shas.contains(name) && !shas.contains(name.split("\\.", 2)[0])) {
                Files.deleteIfExists(folder.resolve(name));
            }
        }
    }
}
