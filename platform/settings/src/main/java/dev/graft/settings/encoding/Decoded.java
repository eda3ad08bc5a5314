package dev.graft.settings.encoding;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.OptionalInt;

/**
 * A file's text, with no byte-order mark and with every line break as a line feed.
 *
 * @param notUtf8 the first line that is not UTF-8, if the file was read as Windows-1252
 */
public record Decoded(String text, OptionalInt notUtf8) {
    private static final String MARK = "\uFEFF";

    /** As much of a file as one encoding could read. */
    private record Attempt(String text, boolean complete) {}

    /** Reads Unicode, or Windows-1252 if the text makes sense in it. */
    public static Decoded of(byte[] bytes) throws EncodingException {
        Decoded decoded = read(bytes, true);
        if (decoded.text.indexOf('\u001B') >= 0) {
            CodePages.refuseEscapes(decoded.text);
        }
        return decoded;
    }

    /** Reads Unicode, and any other text as Windows-1252, as Graft 1.0.0 did. */
    public static Decoded assumingWestern(byte[] bytes) throws EncodingException {
        return read(bytes, false);
    }

    private static Decoded read(byte[] bytes, boolean checked) throws EncodingException {
        Charset charset = encoding(bytes);
        Attempt unicode = attempt(bytes, charset);
        if (unicode.text().indexOf(0) >= 0) {
            throw new EncodingException();
        }
        if (unicode.complete()) {
            return new Decoded(unicode.text(), OptionalInt.empty());
        }
        int fault = lineAt(unicode.text(), unicode.text().length());
        if (!charset.equals(UTF_8) || startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
            throw new EncodingException(
                    fault,
                    "the file begins as " + charset + " but is damaged or cut short here; save it again as UTF-8");
        }
        for (byte b : bytes) {
            if ((b >= 0 && b < '\t') || (b > '\r' && b < 0x1A) || (b > 0x1B && b < ' ')) {
                throw new EncodingException();
            }
        }
        if (checked) {
            CodePages.requireWestern(bytes, fault);
        }
        Attempt western = attempt(bytes, Charset.forName("windows-1252"));
        if (!western.complete()) {
            throw new EncodingException();
        }
        return new Decoded(western.text(), OptionalInt.of(fault));
    }

    static int lineAt(String text, int index) {
        return (int) (text.substring(0, index) + ".").lines().count();
    }

    private static Charset encoding(byte[] bytes) {
        if (startsWith(bytes, 0xFF, 0xFE, 0, 0) || startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
            return Charset.forName("UTF-32");
        }
        if (startsWith(bytes, 0xFF, 0xFE)) {
            return UTF_16LE;
        }
        if (startsWith(bytes, 0xFE, 0xFF)) {
            return UTF_16BE;
        }
        // Settings are largely ASCII, which in UTF-16 leaves a zero on the same side of each pair of bytes.
        int[] zeros = new int[2];
        for (int i = 0; i < bytes.length; i++) {
            if (bytes[i] == 0) {
                zeros[i % 2]++;
            }
        }
        int most = Math.max(zeros[0], zeros[1]);
        if (most > bytes.length / 6 && most > 4 * Math.min(zeros[0], zeros[1])) {
            return most == zeros[0] ? UTF_16BE : UTF_16LE;
        }
        return UTF_8;
    }

    private static Attempt attempt(byte[] bytes, Charset charset) {
        CharBuffer chars = CharBuffer.allocate(bytes.length);
        boolean complete = !charset.newDecoder()
                .decode(ByteBuffer.wrap(bytes), chars, true)
                .isError();
        // Files that were joined with cat have a mark at the start of each part.
        String text = chars.flip()
                .toString()
                .replace("\r\n", "\n")
                .replace('\r', '\n')
                .replace("\n" + MARK, "\n");
        int start = 0;
        while (text.startsWith(MARK, start)) {
            start++;
        }
        return new Attempt(text.substring(start), complete);
    }

    private static boolean startsWith(byte[] bytes, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i == bytes.length || bytes[i] != (byte) prefix[i]) {
                return false;
            }
        }
        return true;
    }
}
