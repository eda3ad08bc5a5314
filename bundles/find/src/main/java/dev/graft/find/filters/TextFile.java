package dev.graft.find.filters;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Opens a file in the encoding that it shows. */
final class TextFile {
    private static final int HEAD = 64;

    // The mark of UTF-32LE begins with that of UTF-16LE, so it is tried first.
    private static final List<Charset> MARKED =
            List.of(UTF_8, Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE);

    private TextFile() {}

    static Reader open(Path file, Charset otherwise) throws IOException {
        // Unlike Files.newInputStream, a channel stops reading when a cancelled call is interrupted.
        InputStream in = new BufferedInputStream(Channels.newInputStream(FileChannel.open(file)));
        try {
            in.mark(HEAD);
            byte[] head = in.readNBytes(HEAD);
            in.reset();
            return new InputStreamReader(in, encoding(head).orElse(otherwise));
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    private static Optional<Charset> encoding(byte[] head) {
        return MARKED.stream()
                .filter(charset -> startsWithMark(head, charset))
                .findFirst()
                .or(() -> Stream.of(UTF_16LE, UTF_16BE)
                        .filter(charset -> isMostlyAscii(new String(head, charset)))
                        .findFirst());
    }

    private static boolean startsWithMark(byte[] head, Charset charset) {
        byte[] mark = "\ufeff".getBytes(charset);
        return head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length);
    }

    /** Read as UTF-16, text in any other encoding gives no ASCII at all, since that takes a zero byte. */
    private static boolean isMostlyAscii(String text) {
        return text.indexOf(0) < 0 && text.chars().filter(c -> c < 128).count() > text.length() / 2;
    }
}
