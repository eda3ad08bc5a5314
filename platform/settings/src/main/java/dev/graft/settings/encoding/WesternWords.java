package dev.graft.settings.encoding;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Tells Western words from what Windows-1252 makes of other scripts, such as "Ïðèâåò" or "“ú–{", by where their signs
 * and accented letters stand. A detector's statistics need a sentence, and a settings file may have one such word.
 */
final class WesternWords {
    /** Letters and signs, with the ASCII that can be the second byte of a Chinese or Japanese character. */
    private static final Pattern WORD = Pattern.compile("[^\\x00-\\x3F|\\x7F]++");

    private static final Pattern TWO_PLAIN_LETTERS = Pattern.compile("[a-zA-Z]{2}");
    private static final String ACCENTED = "[" + Accents.LETTERS + "]";
    private static final String QUOTE = "[“”„‘’‚«»‹›]";
    private static final String SIGNS = "[£¥¢]++|[©®™]++|±?[¼½¾]++°?|[¹²³]++|[±×][µ°£]"
            + "|[£¥¢§°±²³µ¼½¾©®™]*+€[€£¥¢§°±²³µ¼½¾©®™]*+"
            + "|(?<repeated>[^\\x00-\\x7Fƒ‚¤\\xAD" + Accents.LETTERS + "])\\k<repeated>*+";

    /** Up to three characters between plain letters are left alone, for the sake of passwords. */
    private static final Pattern CLUSTER =
            Pattern.compile("(?<![^\\x00-\\x7F])(?!(?<=[a-zA-Z])[^\\x00-\\x7F]{2,3}[a-zA-Z])[^\\x00-\\x7F]{2,}+");

    private static final Pattern WESTERN_CLUSTER = Pattern.compile(
            """
            [QUOTE–—…•\\xA0]*+
            ( [¿¡´·\\xAD]? ACCENTED++ ([’´·–—\\xAD\\xA0] ACCENTED*+)? [®™€]? | [¿¡]++ | [°²³][·×] | SIGNS )?
            [QUOTE–—…•\\xA0]*+
            """.replace("QUOTE", QUOTE).replace("ACCENTED", ACCENTED).replace("SIGNS", SIGNS), Pattern.COMMENTS);

    /** Without two plain letters in a row, the whole word could be in another script, so it is held to more. */
    private static final Pattern SHORT_WORD = Pattern.compile(
            """
            [@\\[-`{-~]*+ …? QUOTE? \\xA0? [¿¡]?
            ( (?![ŠšŒœŽžŸ].) [ACCENTED@-~]++ ((?<=[a-zA-Z]) [’´·–—×\\xA0] (?=[ACCENTEDa-zA-Z]) [ACCENTED@-~]++){0,9}
            | [@-~]*+ ( [°ºª²³¹©€£§] | [°ºµ§©€£±½×•] [a-zA-Z] [²³]? )   # m², n°, °C, µm
            | [a-zA-Z] [^\\x00-\\x7F] [@-~]?
            | [–—]? (SIGNS) )?
            [®™€…–—]? \\xA0? QUOTE? […\\xA0]? [@\\[-`{-~]*+
            """.replace("QUOTE", QUOTE).replace("ACCENTED", ACCENTED).replace("SIGNS", SIGNS), Pattern.COMMENTS);

    /** Each mark, followed by those that can close or open it. */
    private static final List<String> PAIRS =
            List.of("«»", "»«", "‹›", "›‹", "“”„\"", "”“„\"”", "„“”\"", "‘’‚'", "‚‘’", "¿?", "¡!");

    private WesternWords() {}

    /** Returns a line's words that are not ASCII. */
    static Stream<String> of(String line) {
        return WORD.matcher(line).results().map(MatchResult::group).filter(word -> !isAscii(word));
    }

    static boolean isAscii(String text) {
        return text.chars().allMatch(c -> c <= 0x7F);
    }

    /** Returns the quotation marks that have no partner in a line. */
    static String unpaired(String line) {
        StringBuilder marks = new StringBuilder();
        for (String pair : PAIRS) {
            int mark = line.indexOf(pair.charAt(0));
            if (mark >= 0 && pair.chars().skip(1).map(line::lastIndexOf).allMatch(at -> at < 0 || at == mark)) {
                marks.append(pair.charAt(0));
            }
        }
        return marks.toString();
    }

    static boolean isWellFormed(String word, String unpaired) {
        if (word.indexOf('\uFFFD') >= 0) {
            return false;
        }
        if (TWO_PLAIN_LETTERS.matcher(word).find()) {
            return CLUSTER.matcher(word)
                    .results()
                    .allMatch(
                            cluster -> WESTERN_CLUSTER.matcher(cluster.group()).matches());
        }
        return word.length() == 1
                || (SHORT_WORD.matcher(word).matches() && word.chars().noneMatch(c -> unpaired.indexOf(c) >= 0));
    }
}
