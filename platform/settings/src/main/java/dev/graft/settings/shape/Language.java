package dev.graft.settings.shape;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A language tag, in lower case. It stands in for {@link Locale}, since the JDK keeps each locale and each list of
 * candidates in a cache, and clients can invent tags without end.
 */
record Language(String code, String script, String region, String variant) {
    private static final Pattern TAG = Pattern.compile("([a-z]{2,3})(?:-([a-z]{4}))?(?:-([a-z]{2}|\\d{3}))?"
            + "(?:-([a-z\\d]{5,8}|\\d[a-z\\d]{3}))?(?:-[a-z\\d]{1,8}){0,16}");
    private static final Map<String, String> OTHER_CODE =
            Map.of("nb", "no", "nn", "no", "no", "nb", "he", "iw", "id", "in", "yi", "ji");
    private static final Map<String, String> CHINESE_SCRIPT =
            Map.of("cn", "hans", "sg", "hans", "tw", "hant", "hk", "hant", "mo", "hant");
    private static final Map<String, String> CHINESE_REGION = Map.of("hans", "cn", "hant", "tw");

    static Optional<Language> parse(String tag) {
        Matcher parts = TAG.matcher(tag.toLowerCase(Locale.ROOT).replace('_', '-'));
        return parts.matches()
                ? Optional.of(new Language(
                        parts.group(1),
                        requireNonNullElse(parts.group(2), ""),
                        requireNonNullElse(parts.group(3), ""),
                        requireNonNullElse(parts.group(4), "")))
                : Optional.empty();
    }

    Locale locale() {
        return new Locale.Builder()
                .setLanguage(code)
                .setScript(script)
                .setRegion(region)
                .setVariant(variant)
                .build();
    }

    /** Returns what the names of its files end in, such as {@code _de_at}, in the order that ResourceBundle tries them. */
    List<String> suffixes() {
        boolean chinese = code.equals("zh");
        String written = chinese && script.isEmpty() ? CHINESE_SCRIPT.getOrDefault(region, "") : script;
        List<String> endings = new ArrayList<>();
        if (!written.isEmpty()) {
            endings.addAll(endings("_" + written, region));
        }
        endings.addAll(endings("", chinese && region.isEmpty() ? CHINESE_REGION.getOrDefault(script, "") : region));
        return endings.stream()
                .flatMap(ending ->
                        Stream.of(code, OTHER_CODE.getOrDefault(code, code)).map(name -> "_" + name + ending))
                .distinct()
                .toList();
    }

    private List<String> endings(String front, String country) {
        return Stream.of(front + "_" + country + "_" + variant, front + "_" + country, front)
                .filter(ending -> !ending.endsWith("_"))
                .toList();
    }
}
