package dev.graft.cipher;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Positional;
import dev.graft.api.Secret;
import dev.graft.cipher.api.Algorithm;
import dev.graft.cipher.api.Mode;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Collectors;

/** The options of both commands. */
public record Options(
        @Positional @Help("The file to read.") Path in,

        @Positional @Help("The file to write. It appears, or is replaced, only on success.")
        Path out,

        @Default("aes") @Help("The block cipher.") Algorithm cipher,
        @Default("gcm") @Help("The mode of operation.") Mode mode,
        @Secret @Help("The key, in hexadecimal.") String key,

        @Help("The IV or nonce, in hexadecimal, for bare ciphertext. Without it, the file stores a random one.")
        Optional<String> iv) {
    public Options {
        // Empty text is how a flag takes back an IV from the settings.
        iv = iv.filter(text -> !text.isEmpty());
        byte[] keyBytes = hex("key", key);
        if (!cipher.keyLengths().contains(keyBytes.length)) {
            String digits = cipher.keyLengths().stream()
                    .map(bytes -> Integer.toString(2 * bytes))
                    .collect(Collectors.joining(" or "));
            throw new IllegalArgumentException(
                    "\"key\" must have %s hexadecimal digits for this cipher, not %s".formatted(digits, key.length()));
        }
        // Only the mode knows which ciphers and IVs fit it.
        byte[] trial = iv.isPresent() ? hex("iv", iv.get()) : new byte[mode.ivLength(cipher)];
        mode.open(true, cipher, keyBytes, trial, OutputStream.nullOutputStream());
    }

    Optional<byte[]> givenIv() {
        return iv.map(text -> hex("iv", text));
    }

    OutputStream open(boolean encrypting, byte[] ivBytes, OutputStream sink) {
        return mode.open(encrypting, cipher, hex("key", key), ivBytes, sink);
    }

    private static byte[] hex(String name, String text) {
        // HexFormat's own message would quote a part of the key.
        if (text.length() % 2 != 0 || !text.chars().allMatch(HexFormat::isHexDigit)) {
            throw new IllegalArgumentException("\"" + name + "\" must be pairs of hexadecimal digits (0-9, a-f)");
        }
        return HexFormat.of().parseHex(text);
    }

    /** Leaves out the key. */
    @Override
    public String toString() {
        return in + " -> " + out;
    }
}
