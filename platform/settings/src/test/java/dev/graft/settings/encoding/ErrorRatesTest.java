package dev.graft.settings.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Measures both kinds of error on the JDK's names of countries and languages, which come from Unicode's CLDR. */
class ErrorRatesTest {
    private static final int SAMPLE = 1000;

    @ParameterizedTest
    @CsvSource({
        "windows-1252, de fr es pt it nl sv da nb fi is ca et, 0.002",
        "windows-1251, ru uk bg, 0.01",
        "KOI8-R, ru bg, 0.01",
        "IBM866, ru bg, 0.01",
        "ISO-8859-5, ru uk bg, 0.01",
        "windows-1253, el, 0.01",
        "ISO-8859-7, el, 0.01",
        "GBK, zh, 0.02",
        "Big5, zh-TW, 0.02",
        "Shift_JIS, ja, 0.01",
        "EUC-JP, ja, 0.01",
        "ISO-2022-JP, ja, 0",
        "EUC-KR, ko, 0.01"
    })
    void seldomErrsOnAFileWithOneWordThatIsNotAscii(String name, String languages, double tolerated) {
        Charset charset = Charset.forName(name);
        List<String> words = sample(languages, charset);
        int refused = 0;
        int misread = 0;
        int validUtf8 = 0;
        for (String word : words) {
            String text = "name = " + word + "\n";
            byte[] bytes = text.getBytes(charset);
            try {
                String read = Decoded.of(bytes).text();
                misread += read.equals(text) ? 0 : 1;
                validUtf8 += read.equals(new String(bytes, UTF_8)) ? 1 : 0;
            } catch (EncodingException e) {
                refused++;
            }
        }
        System.out.printf(
                Locale.ROOT,
                "%s: %d words, %d refused, %d misread, %d of those valid UTF-8%n",
                name,
                words.size(),
                refused,
                misread,
                validUtf8);

        assertThat(words).hasSizeGreaterThan(300);
        assertThat(misread + (name.equals("windows-1252") ? refused : 0))
                .isLessThanOrEqualTo((int) (words.size() * tolerated));
    }

    private static List<String> sample(String languages, Charset charset) {
        Pattern letters = Pattern.compile("\\p{L}{2,}");
        List<String> words = new ArrayList<>(Arrays.stream(languages.split(" ", -1))
                .flatMap(language -> names(Locale.forLanguageTag(language)))
                .flatMap(name -> letters.matcher(name).results().map(MatchResult::group))
                .filter(word -> word.chars().anyMatch(c -> c > 0x7F))
                .distinct()
                .filter(charset.newEncoder()::canEncode)
                .sorted()
                .toList());
        Collections.shuffle(words, new Random(1));
        return words.subList(0, Math.min(SAMPLE, words.size()));
    }

    private static Stream<String> names(Locale in) {
        return Stream.concat(
                Arrays.stream(Locale.getISOCountries())
                        .map(code -> Locale.forLanguageTag("und-" + code).getDisplayCountry(in)),
                Arrays.stream(Locale.getISOLanguages())
                        .map(code -> Locale.forLanguageTag(code).getDisplayLanguage(in)));
    }
}
