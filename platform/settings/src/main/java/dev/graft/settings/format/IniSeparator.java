package dev.graft.settings.format;

import java.util.List;
import java.util.regex.Pattern;

/** What parts keys from values in one INI file. */
enum IniSeparator {
    EQUALS,
    EQUALS_OR_COLON;

    private static final Pattern NOT_A_KEY = Pattern.compile("[\\[:]|[A-Za-z]:[\\\\/]|[^:]*+:(//|:)|[^:]*\\$\\{\\w++:");

    /** A file uses colons if it has a {@code key: value} line, or if no line is plainly {@code key = value}. */
    static IniSeparator of(List<IniStatement> statements) {
        boolean usesEquals = false;
        for (IniStatement statement : statements) {
            String head = statement.head();
            int equals = head.indexOf('=');
            int colon = head.indexOf(':');
            if (IniStatement.isHeader(head)) {
                continue;
            }
            if (colonSeparates(head) && (colon + 1 == head.length() || isSpaced(head, colon))) {
                return EQUALS_OR_COLON;
            }
            usesEquals |= equals >= 0 && (colon < 0 || equals < colon || isSpaced(head, equals));
        }
        return usesEquals ? EQUALS : EQUALS_OR_COLON;
    }

    /** Returns where the separator stands, or -1 for a bare key. */
    int indexIn(String line) {
        return line.indexOf(this == EQUALS_OR_COLON && colonSeparates(line) ? ':' : '=');
    }

    static boolean isSpaced(String line, int index) {
        return (index > 0 && IniLine.isSpace(line.charAt(index - 1)))
                || (index + 1 < line.length() && IniLine.isSpace(line.charAt(index + 1)));
    }

    /** Whether a colon comes first, and is not that of a URL, a drive letter, an IPv6 address or a reference. */
    private static boolean colonSeparates(String line) {
        int colon = line.indexOf(':');
        return colon >= 0
                && line.lastIndexOf('=', colon) < 0
                && !NOT_A_KEY.matcher(line).lookingAt();
    }
}
