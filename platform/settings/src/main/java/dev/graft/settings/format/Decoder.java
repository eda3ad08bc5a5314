package dev.graft.settings.format;

import dev.graft.settings.encoding.Decoded;
import dev.graft.settings.encoding.EncodingException;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.util.List;

/** Turns a file's bytes into text, and what is wrong with its encoding into problems. */
final class Decoder {
    private Decoder() {}

    static String decode(byte[] bytes, Origin file, List<Problem> warnings) {
        try {
            return text(Decoded.of(bytes), file, warnings);
        } catch (EncodingException e) {
            throw refusal(e, file);
        }
    }

    /** Gives what Graft 1.0.0 gave, which took any text that is not Unicode for Windows-1252. */
    static String decodeAsFormerly(byte[] bytes, Origin file, List<Problem> warnings) {
        try {
            return text(Decoded.assumingWestern(bytes), file, warnings);
        } catch (EncodingException e) {
            throw refusal(e, file);
        }
    }

    private static String text(Decoded decoded, Origin file, List<Problem> warnings) {
        if (decoded.notUtf8().isPresent()) {
            warnings.add(new Problem(
                    file.at(decoded.notUtf8().getAsInt()),
                    "this is not UTF-8, so the file was read as Windows-1252; save it as UTF-8"));
        }
        return decoded.text();
    }

    private static SettingsException refusal(EncodingException e, Origin file) {
        return new SettingsException(
                e.line().isPresent() ? file.at(e.line().getAsInt()) : file, String.valueOf(e.getMessage()));
    }
}
