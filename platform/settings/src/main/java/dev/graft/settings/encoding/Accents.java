package dev.graft.settings.encoding;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a word's runs of accented letters say of it. Read as Windows-1252, a word of another script is such a run. */
enum Accents {
    WESTERN,
    /** They may be a list such as "ùèà", or a word such as "тип". */
    DOUBTFUL,
    FOREIGN;

    static final String LETTERS = "À-ÖØ-öø-ÿŠšŒœŽžŸ";

    private static final Pattern RUN = Pattern.compile("[" + LETTERS + "]{2,}+");
    private static final Pattern PLAIN = Pattern.compile("[a-zA-Z]");
    private static final Pattern MIXED_CASE = Pattern.compile("\\p{Ll}\\p{Lu}|\\p{Lu}\\p{Ll}");

    /** Runs that are Western with no plain letter beside them: a few words, and letters as people list them. */
    private static final Pattern KNOWN = Pattern.compile("""
            þ[áéíóúýæ]ð? | çà | çãõ | åååå
            | [äöüß]++ | (åäö|äöå|öäå|æøå|øæå|åæø|åøæ){1,2}
            | [àâä]{0,3} ç? é [éèêàç] [éèêëàâçùûüîïôöœ]*+ | àé | àèé
            | ñ? [àáâãä] [èéêë]{1,2} [ìíîï] [òóôõö] [ùúûüñç]{1,4}
            """, Pattern.COMMENTS);

    private static final List<String> ALPHABETS = List.of(
            "äöüßé",
            "äöüàéèç",
            "åäöé",
            "æøåé",
            "àâæçéèêëîïôœùûüÿ",
            "áéíóúüñ",
            "áàâãçéêíóôõú",
            "àèéìòù",
            "àçèéíïòóúü",
            "áðéíóúýþæöø",
            "äöõüšž");

    static Accents of(String word) {
        boolean bare = !PLAIN.matcher(word).find();
        Accents worst = WESTERN;
        for (Matcher run = RUN.matcher(word); run.find(); ) {
            Accents accents = of(run.group(), bare);
            worst = accents.compareTo(worst) > 0 ? accents : worst;
        }
        return worst;
    }

    private static Accents of(String run, boolean bare) {
        String lower = run.toLowerCase(Locale.ROOT);
        if (KNOWN.matcher(lower).matches()) {
            return WESTERN;
        }
        if (ALPHABETS.stream().noneMatch(alphabet -> lower.chars().allMatch(c -> alphabet.indexOf(c) >= 0))) {
            return FOREIGN;
        }
        if (!bare) {
            return run.length() <= 3 ? WESTERN : DOUBTFUL;
        }
        boolean mayBeList = run.length() > 2
                && run.chars().distinct().count() == run.length()
                && !MIXED_CASE.matcher(run).find();
        return mayBeList ? DOUBTFUL : FOREIGN;
    }
}
