package dev.graft.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Sha256;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The owner's token, which local clients read from a file, and the named ones, of which only hashes are kept. */
public final class Tokens {
    /** The name of the file of named tokens. */
    public static final String FILE = "tokens.json";

    private static final int FORMAT = 1;

    private final Storage storage;
    private final Path ownFile;
    private final Path file;
    private volatile Map<String, Token> byHash = Map.of();

    /** A token, without its secret. */
    public record Token(Rights rights, Instant created) {}

    private record Stored(String name, Rights.Role role, List<String> allow, Instant created, String sha256) {}

    public Tokens(Storage storage, Path state) throws IOException {
        this.storage = storage;
        ownFile = state.resolve("token");
        file = state.resolve(FILE);
        Map<String, Token> all = new HashMap<>(read(storage, file));
        String own = new String(storage.read(ownFile).orElse(new byte[0]), UTF_8).strip();
        // One that no header can carry is damaged, and of no use to anybody.
        if (!own.matches("[ -~]+")) {
            own = secret();
            storage.write(ownFile, own);
        }
        all.put(
                Sha256.of(own),
                new Token(Rights.OWNER, Files.getLastModifiedTime(ownFile).toInstant()));
        byHash = all;
    }

    /** Returns the named tokens in a file, by their hashes. */
    public static Map<String, Token> read(Storage storage, Path file) throws IOException {
        Optional<byte[]> bytes = storage.read(file);
        Map<String, Token> named = new HashMap<>();
        if (bytes.isEmpty()) {
            return named;
        }
        try {
            JsonObject json = Json.read(bytes.get());
            if (json.number("format") != FORMAT) {
                throw new IOException("its format is not " + FORMAT);
            }
            for (JsonObject one : json.objects("tokens")) {
                Rights.Role role = Rights.Role.valueOf(one.text("role").toUpperCase(Locale.ROOT));
                Rights rights = new Rights(one.text("name"), role, one.texts("allow"));
                named.put(one.text("sha256"), new Token(rights, Instant.parse(one.text("created"))));
            }
            return named;
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            throw new DamagedFileException(
                    file,
                    "cannot be read (" + e.getMessage() + "); restore it, or delete it to revoke all named tokens");
        }
    }

    /** Returns a new secret of 256 bits. */
    public static String secret() {
        byte[] random = new byte[32];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    /** Secrets are looked up by their hashes, so the time that a lookup takes says nothing of them. */
    public @Nullable Token find(String secret) {
        return byHash.get(Sha256.of(secret));
    }

    /** Tells whether a token is still in force. */
    public boolean holds(Token token) {
        return byHash.containsValue(token);
    }

    public List<Token> list() {
        return byHash.values().stream()
                .sorted(Comparator.comparing(token -> token.rights().name()))
                .toList();
    }

    /** Returns the secret of a new token, or nothing if the name is taken. */
    public synchronized Optional<String> create(Rights rights) throws IOException {
        if (list().stream().anyMatch(token -> token.rights().name().equals(rights.name()))) {
            return Optional.empty();
        }
        String secret = secret();
        Map<String, Token> more = new HashMap<>(byHash);
        more.put(Sha256.of(secret), new Token(rights, Instant.now()));
        store(more);
        return Optional.of(secret);
    }

    /** Ends a token. The owner's is replaced by a new one. */
    public synchronized void revoke(String name) throws IOException {
        Map<String, Token> fewer = new HashMap<>(byHash);
        fewer.values().removeIf(token -> token.rights().name().equals(name));
        if (name.equals(Rights.OWNER.name())) {
            String secret = secret();
            fewer.put(Sha256.of(secret), new Token(Rights.OWNER, Instant.now()));
            storage.write(ownFile, secret);
            byHash = fewer;
        } else {
            store(fewer);
        }
    }

    private void store(Map<String, Token> tokens) throws IOException {
        List<Stored> stored = new ArrayList<>();
        tokens.forEach((hash, token) -> {
            Rights rights = token.rights();
            if (!rights.equals(Rights.OWNER)) {
                stored.add(new Stored(rights.name(), rights.role(), rights.allow(), token.created(), hash));
            }
        });
        storage.write(file, Json.pretty(Map.of("format", FORMAT, "tokens", stored)));
        byHash = tokens;
    }
}
