package dev.graft.settings.format;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Pattern;

/** Finds a file's encoding and turns its bytes into text. */
final class Decoder {
    private static final String MARK = "\uFEFF";
    private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0E-\\x19\\x1C-\\x1F]");

    /** As much of a file as one encoding could read. */
    private record Attempt(String text, boolean complete) {
        int lastLine() {
            return 1 + (int) text.chars().filter(c -> c == '\n').count();
        }
    }

    private Decoder() {}

    static String decode(byte[] bytes, Origin file, List<Problem> warnings) {
        Charset charset = encoding(bytes);
        Attempt attempt = attempt(bytes, charset);
        if (attempt.text().indexOf(0) >= 0) {
            throw notText(file);
        }
        if (attempt.complete()) {
            return attempt.text();
        }
        Origin fault = file.at(attempt.lastLine());
        if (!charset.equals(UTF_8) || startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
            throw new SettingsException(
                    fault,
                    "the file begins as " + charset + " but is damaged or cut short here; save it again as UTF-8");
        }
        Attempt legacy = attempt(bytes, Charset.forName("windows-1252"));
        if (!legacy.complete() || CONTROL.matcher(legacy.text()).find()) {
            throw notText(file);
        }
        warnings.add(new Problem(fault, "this is not UTF-8, so the file was read as Windows-1252; save it as UTF-8"));
        return legacy.text();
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

    private static SettingsException notText(Origin file) {
        return new SettingsException(
                file, "the file is binary, or text in an unknown encoding; save it as plain UTF-8 text");
    }
}
