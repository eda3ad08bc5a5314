package dev.graft.runtime.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.runtime.revision.Durable;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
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
    private static final int FORMAT = 1;

    private final Path ownFile;
    private final Path file;
    private volatile Map<String, Token> byHash = Map.of();

    /** A token, without its secret. */
    public record Token(Rights rights, Instant created) {}

    private record Stored(String name, Rights.Role role, List<String> allow, Instant created, String sha256) {}

    public Tokens(Path state) throws IOException {
        ownFile = state.resolve("token");
        file = state.resolve("tokens.json");
        if (!Files.exists(ownFile) || Files.readString(ownFile).isBlank()) {
            Durable.write(ownFile, secret());
        }
        adopt(Files.exists(file) ? read() : Map.of());
    }

    private Map<String, Token> read() throws IOException {
        try {
            JsonObject json = Json.read(Files.readAllBytes(file));
            if (json.number("format") != FORMAT) {
                throw new IOException("its format is not " + FORMAT);
            }
            Map<String, Token> named = new HashMap<>();
            for (JsonObject one : json.objects("tokens")) {
                Rights.Role role = Rights.Role.valueOf(one.text("role").toUpperCase(Locale.ROOT));
                Rights rights = new Rights(one.text("name"), role, one.texts("allow"));
                named.put(one.text("sha256"), new Token(rights, Instant.parse(one.text("created"))));
            }
            return named;
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            throw new IOException("%s cannot be read (%s); restore it, or delete it to revoke all named tokens"
                    .formatted(file, e.getMessage()));
        }
    }

    private void adopt(Map<String, Token> named) throws IOException {
        Map<String, Token> all = new HashMap<>(named);
        all.put(
                hash(Files.readString(ownFile).strip()),
                new Token(Rights.OWNER, Files.getLastModifiedTime(ownFile).toInstant()));
        byHash = all;
    }

    /** Returns a new secret of 256 bits. */
    public static String secret() {
        byte[] random = new byte[32];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    /** Secrets are looked up by their hashes, so the time that a lookup takes says nothing of them. */
    public static String hash(String secret) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(secret.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    public @Nullable Token find(String secret) {
        return byHash.get(hash(secret));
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
        more.put(hash(secret), new Token(rights, Instant.now()));
        store(more);
        return Optional.of(secret);
    }

    /** Ends a token. The owner's is replaced by a new one. */
    public synchronized void revoke(String name) throws IOException {
        if (name.equals(Rights.OWNER.name())) {
            Durable.write(ownFile, secret());
        }
        Map<String, Token> fewer = new HashMap<>(byHash);
        fewer.values().removeIf(token -> token.rights().name().equals(name));
        store(fewer);
    }

    private void store(Map<String, Token> tokens) throws IOException {
        tokens.values().removeIf(token -> token.rights().equals(Rights.OWNER));
        List<Stored> stored = new ArrayList<>();
        tokens.forEach((hash, token) -> stored.add(new Stored(
                token.rights().name(), token.rights().role(), token.rights().allow(), token.created(), hash)));
        Durable.write(file, Json.pretty(Map.of("format", FORMAT, "tokens", stored)));
        adopt(tokens);
    }
}
