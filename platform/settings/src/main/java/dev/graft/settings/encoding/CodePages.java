package dev.graft.settings.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Refuses what Windows-1252 would garble. */
final class CodePages {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** With fewer bytes than this that are not ASCII, the detector too often names the wrong code page. */
    private static final int ENOUGH_TO_NAME = 20;

    /** What Windows-1252 makes of the bytes that continue a character in UTF-8. */
    private static final String TAIL = "[\\x{A0}-\\x{BF}\\x{100}-\\x{FFFD}]";

    private static final Pattern UTF8_CHARACTER =
            Pattern.compile("[Â-ß]" + TAIL + "|[à-ï]" + TAIL + "{2}|[ð-ô]" + TAIL + "{3}");

    /** A word's last letter and its punctuation, as in „groß“, can be valid UTF-8 by chance. */
    private static final Pattern WORD_END =
            Pattern.compile("(?<=[a-zA-ZÀ-ÿ„“«»\\xA0])([Æ-ô][“”‘’«»‹›…–—®™\\xA0\\xAD]+|[ÄÅ]”|ß€)");

    /** With these, ISO-2022 shifts to Japanese, Chinese or Korean. A terminal's colour codes are none of them. */
    private static final Pattern SHIFT = Pattern.compile("\\e(\\$[@AB]|\\$[()*+][A-Q]|\\(I)");

    private CodePages() {}

    /** @param fault the first line that is not UTF-8 */
    static void requireWestern(byte[] bytes, int fault) throws EncodingException {
        String text = new String(bytes, WINDOWS_1252);
        if (isMostlyUtf8(bytes) && holdsUtf8(text)) {
            throw new EncodingException(
                    fault, "the file is UTF-8 but for a stray byte here; retype that character and save it as UTF-8");
        }
        requireWesternWords(text, bytes);
        if (holdsUtf8(text)) {
            throw new EncodingException(fault, "the file is partly UTF-8, but not here; mend it and save it as UTF-8");
        }
    }

    /** ISO-2022 has only 7-bit bytes, so it would pass for UTF-8. */
    static void refuseEscapes(String text) throws EncodingException {
        Matcher shift = SHIFT.matcher(text);
        if (shift.find()) {
            throw new EncodingException(
                    Decoded.lineAt(text, shift.start()), "this is ISO-2022, not UTF-8; save it as UTF-8");
        }
    }

    private static void requireWesternWords(String text, byte[] bytes) throws EncodingException {
        // A table repeats its words, and the detector is slow.
        Set<String> judged = new HashSet<>();
        Iterator<String> lines = text.lines().iterator();
        for (int number = 1; lines.hasNext(); number++) {
            String line = lines.next();
            if (WesternWords.isAscii(line)) {
                continue;
            }
            String unpaired = WesternWords.unpaired(line);
            if (!WesternWords.of(line)
                    .allMatch(word -> !judged.add(word + " " + unpaired) || isWestern(word, unpaired))) {
                throw foreign(number, bytes);
            }
        }
    }

    private static boolean isWestern(String word, String unpaired) {
        return WesternWords.isWellFormed(word, unpaired)
                && switch (Accents.of(word)) {
                    case WESTERN -> true;
                    case DOUBTFUL ->
                        Detector.foreignCodePage(word.getBytes(WINDOWS_1252)).isEmpty();
                    case FOREIGN -> false;
                };
    }

    private static boolean isMostlyUtf8(byte[] bytes) {
        return new String(bytes, UTF_8)
                        .chars()
                        .filter(c -> c > 0x7F)
                        .map(c -> c == '\uFFFD' ? -1 : 1)
                        .sum()
                >= 0;
    }

    private static boolean holdsUtf8(String text) {
        Matcher wordEnd = WORD_END.matcher(text).useTransparentBounds(true);
        return UTF8_CHARACTER
                .matcher(text)
                .results()
                .anyMatch(found -> !wordEnd.region(found.start(), found.end()).matches());
    }

    private static EncodingException foreign(int line, byte[] bytes) {
        String guess =
                IntStream.range(0, bytes.length).filter(i -> bytes[i] < 0).count() < ENOUGH_TO_NAME
                        ? ""
                        : Detector.foreignCodePage(bytes)
                                .map(name -> ", but may be " + name)
                                .orElse("");
        return new EncodingException(
                line, "this is neither UTF-8 nor Western text in Windows-1252" + guess + "; save it as UTF-8");
    }
}
