package dev.graft.find.filters;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

@Component
@Name("content")
@Help("Files that hold some text.")
public final class Content implements Strategy<Filter, Content.Parameters> {
    private static final int CHUNK = 8192;
    private static final char UNDECODABLE = '\ufffd';

    public record Parameters(
            @Help("The text, taken literally.") String contains,
            @Help("Whether any letter case will do.") boolean ignoreCase,

            @Default("UTF-8") @Help("The encoding of files that do not show their own, such as windows-1252.")
            String encoding) {
        public Parameters {
            if (contains.isEmpty()) {
                throw new IllegalArgumentException("\"contains\" must not be empty");
            }
            if (!encoding.matches("\\p{Alnum}[\\w.:+-]*") || !Charset.isSupported(encoding)) {
                throw new IllegalArgumentException("unknown encoding \"" + encoding + "\"; try UTF-8 or windows-1252");
            }
        }
    }

    @Override
    public Filter create(Parameters parameters) {
        String text = plain(parameters.contains());
        Pattern pattern = Pattern.compile(
                text,
                Pattern.LITERAL | (parameters.ignoreCase() ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0));
        Charset encoding = Charset.forName(parameters.encoding());
        return file -> holds(file.path(), encoding, pattern);
    }

    private static boolean holds(Path file, Charset encoding, Pattern text) throws IOException {
        // In the file, each character may be spelled as a letter and up to three marks.
        int overlap = 4 * text.pattern().length();
        boolean garbled = false;
        boolean binary = false;
        try (Reader reader = TextFile.open(file, encoding)) {
            char[] chunk = new char[CHUNK];
            String window = "";
            for (int length; (length = reader.read(chunk)) >= 0; ) {
                window = window.substring(Math.max(0, window.length() - overlap)) + new String(chunk, 0, length);
                if (text.matcher(plain(window)).find()) {
                    return true;
                }
                garbled |= window.indexOf(UNDECODABLE) >= 0;
                binary |= window.indexOf(0) >= 0;
            }
        }
        // ASCII reads the same in the usual code pages, but other letters may be there unrecognized.
        if (garbled && !binary && !US_ASCII.newEncoder().canEncode(text.pattern())) {
            throw new IOException("it is not " + encoding + " text; set the content filter's \"encoding\"");
        }
        return false;
    }

    /** Gives one spelling to the accents, line breaks, spaces and punctuation that editors save in several ways. */
    private static String plain(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC)
                .replace("\r\n", "\n")
                .replace('\r', '\n')
                .replace('\u00a0', ' ')
                .replace('‘', '\'')
                .replace('’', '\'')
                .replace('“', '"')
                .replace('”', '"')
                .replace('–', '-');
    }
}
