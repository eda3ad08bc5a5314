package dev.graft.settings.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the passwords inside URLs and connection strings. */
public final class Passwords {
    private static final Pattern BEFORE_HOST = Pattern.compile(String.join(
            "|",
            // A port is no password, though an @ follows in the path. A password may itself hold an @.
            "://[^\\s/:\\[]{0,256}+:(?!\\d{1,5}+[/?#;,\"')])([^\\s@]{1,4096}+(?:@[^\\s/@,?;&]{0,256}+(?=@)){0,9}+)@",
            "(?i:jdbc:oracle:)\\w++:[^\\s/@:]{1,256}+/(\"[^\"]{1,256}+\"|[^\\s@]{1,256}+)@",
            "(?<![\\w.-])[\\w.-]{1,64}+:(?!//)(\\S{1,256}?)@(?:tcp|unix)\\("));
    private static final Pattern NAME = Pattern.compile("(?:(;)\\h?|([?&])|(?<![\\w.-]))([\\w.-]{1,64}+)(\\h?=)(?!=)");
    private static final Pattern OTHER_NAMES = Pattern.compile("(?i)pass|sig|accountkey|password\\d");
    private static final String QUOTED = "\"([^\"\n]*+)\"(?!\")|'([^'\\\\\n]*+)'(?!')|\\{([^}\n]*+)}(?!})|";
    // With an escape in it, a quoted value ends at the last quote.
    private static final String ESCAPED = "([\"'{][^\n]*[\"'}])|";
    private static final Pattern IN_QUERY = Pattern.compile("([^&\\s]++)");
    private static final Pattern IN_LIST = Pattern.compile("\\h*+(?:" + QUOTED + ESCAPED + "([^;\n]++))");
    private static final Pattern IN_WORDS = Pattern.compile(QUOTED + ESCAPED + "([^;\\s]++)");
    private static final Pattern NONE = Pattern.compile("|\\*{6}.?|\\$\\{[^}-]*+}");

    private Passwords() {}

    private record Span(int start, int end) {}

    /** Returns a text's passwords, as they are written and with a URL's escapes undone. */
    public static List<String> in(String text) {
        List<Span> spans = find(text);
        return spans.isEmpty()
                ? List.of()
                : spans.stream()
                        .map(span -> text.substring(span.start(), span.end()))
                        .flatMap(password -> Stream.of(password, decoded(password)))
                        .distinct()
                        .toList();
    }

    /** Returns a text with its passwords masked. */
    public static String mask(String text) {
        StringBuilder masked = new StringBuilder();
        int done = 0;
        for (Span span : find(text)) {
            if (span.start() >= done) {
                masked.append(text, done, span.start()).append(Masking.MASK);
            }
            done = Math.max(done, span.end());
        }
        return done == 0 ? text : masked.append(text, done, text.length()).toString();
    }

    private static List<Span> find(String text) {
        List<Span> spans = new ArrayList<>();
        if (text.contains("@")) {
            for (Matcher found = BEFORE_HOST.matcher(text); found.find(); ) {
                add(found, spans);
            }
        }
        Matcher name = NAME.matcher(text);
        for (int from = text.contains("=") ? 0 : text.length(); from < text.length() && name.find(from); ) {
            from = name.end();
            boolean listed = name.group(1) != null;
            if ((listed || name.group(4).length() == 1)
                    && (Masking.namedSecret(name.group(3))
                            || OTHER_NAMES.matcher(name.group(3)).matches())) {
                Matcher value = (listed ? IN_LIST : name.group(2) != null ? IN_QUERY : IN_WORDS).matcher(text);
                if (value.region(from, Math.min(text.length(), from + 8192)).lookingAt()) {
                    add(value, spans);
                    from = value.end();
                }
            }
        }
        spans.sort(Comparator.comparingInt(Span::start));
        return spans;
    }

    private static void add(Matcher found, List<Span> spans) {
        for (int group = 1; group <= found.groupCount(); group++) {
            if (found.group(group) != null && !NONE.matcher(found.group(group)).matches()) {
                spans.add(new Span(found.start(group), found.end(group)));
            }
        }
    }

    private static String decoded(String password) {
        try {
            return URLDecoder.decode(password.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException notEscaped) {
            return password;
        }
    }
}
