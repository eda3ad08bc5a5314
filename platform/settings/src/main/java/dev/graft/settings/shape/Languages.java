package dev.graft.settings.shape;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The languages that a caller reads. Most calls never ask, so the text is parsed only when one does.
 *
 * @param accepted the value of {@code Accept-Language}, of which whatever makes no sense is passed over
 */
public record Languages(String accepted) {
    public static final Languages NONE = new Languages("");

    private static final int MOST_RANGES = 32;
    private static final Pattern RANGE =
            Pattern.compile("\\s*([\\w-]+)\\s*(?:;\\s*[qQ]\\s*=\\s*(1(?:\\.0*)?|0?\\.\\d+)\\s*)?");

    private record Weighted(Language language, double weight) {}

    /** Returns the most preferred one, or {@link Locale#ROOT} if there is none. */
    public Locale locale() {
        return ranked().stream().findFirst().map(Language::locale).orElse(Locale.ROOT);
    }

    /** Returns the most preferred first. A {@code *} is left out, as in the lookup of RFC 4647. */
    List<Language> ranked() {
        return Stream.of(accepted.split(",", -1))
                .limit(MOST_RANGES)
                .map(RANGE::matcher)
                .filter(Matcher::matches)
                .flatMap(range -> Language.parse(range.group(1)).stream()
                        .map(language -> new Weighted(
                                language, range.group(2) == null ? 1 : Double.parseDouble(range.group(2)))))
                .filter(one -> one.weight() > 0)
                .sorted(Comparator.comparingDouble(Weighted::weight).reversed())
                .map(Weighted::language)
                .toList();
    }
}
