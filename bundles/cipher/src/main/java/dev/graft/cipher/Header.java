package dev.graft.cipher;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.SecureRandom;
import java.util.Arrays;

/** What precedes the ciphertext when the IV is random: {@code GRAFT}, the format's version, the IV's length, the IV. */
final class Header {
    private static final byte[] MAGIC = "GRAFT".getBytes(US_ASCII);
    private static final int VERSION = 1;
    private static final SecureRandom RANDOM = new SecureRandom();

    private Header() {}

    /** Writes a header with a new IV, and returns the IV. */
    static byte[] write(OutputStream out, int ivLength) throws IOException {
        byte[] iv = new byte[ivLength];
        RANDOM.nextBytes(iv);
        out.write(MAGIC);
        out.write(VERSION);
        out.write(ivLength);
        out.write(iv);
        return iv;
    }

    /** Reads a header, and returns its IV. */
    static byte[] read(InputStream in, int ivLength) throws IOException {
        if (!Arrays.equals(in.readNBytes(MAGIC.length), MAGIC)) {
            throw new IOException("it has no Graft header; if it was encrypted with --iv, give the same --iv");
        }
        int version = next(in, 1)[0] & 0xff;
        if (version != VERSION) {
            throw new IOException("it has format version " + version + ", and this plugin reads only " + VERSION);
        }
        if ((next(in, 1)[0] & 0xff) != ivLength) {
            throw new IOException("it was encrypted in another way; give the same --cipher and --mode as then");
        }
        return next(in, ivLength);
    }

    private static byte[] next(InputStream in, int length) throws IOException {
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new IOException("it is cut short");
        }
        return bytes;
    }
}
