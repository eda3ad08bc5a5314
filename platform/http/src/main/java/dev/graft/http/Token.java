package dev.graft.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.runtime.revision.Durable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The secret that a request must carry, made at the first start. */
final class Token {
    private static final String SCHEME = "Bearer ";

    private final byte[] value;

    private Token(String value) {
        this.value = value.getBytes(UTF_8);
    }

    static Token open(Path state) throws IOException {
        Path file = state.resolve("token");
        if (!Files.exists(file) || Files.readString(file).isBlank()) {
            byte[] random = new byte[32];
            new SecureRandom().nextBytes(random);
            Durable.write(file, HexFormat.of().formatHex(random));
        }
        return new Token(Files.readString(file).strip());
    }

    boolean accepts(@Nullable String authorization) {
        return authorization != null
                && authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                && MessageDigest.isEqual(
                        value, authorization.substring(SCHEME.length()).strip().getBytes(UTF_8));
    }
}
