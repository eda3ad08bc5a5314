package dev.graft.settings.format;

import java.util.List;
import java.util.regex.Pattern;

/** What parts a key from its value. Each line tells that by itself; 1.0.0 chose one of the other two for a whole file. */
enum IniSeparator {
    BY_LINE,
    EQUALS,
    EQUALS_OR_COLON;

    private static final String WORDS = "[\\w.*:\\h-]++";
    // Keys with a colon in them, as Samba has: "fruit:model = x", "idmap config * : range = x".
    private static final Pattern KEY_WITH_COLON = Pattern.compile(String.join(
            "|",
            "[^:=]*[^:=\\h]:(?!\\h)" + WORDS + "=",
            "[^:=]*[^:=\\h]:[^:=\\h/][^=]*\\h=",
            "((?i:idmap config)[^:=]*+|[^:=]*\\*\\h*+):" + WORDS + "="));
    private static final Pattern DOUBTFUL = Pattern.compile("(?!\\S++\\h++:)[^:=]++:\\h" + WORDS + "(?<=\\h)=(\\h|$)");
    private static final Pattern NOT_A_KEY = Pattern.compile("[\\[:]|[A-Za-z]:[\\\\/]|[^:]*+:(//|:)|[^:]*\\$\\{\\w++:");

    /** For 1.0.0, a file uses colons if it has a {@code key: value} line, or if no line is plainly {@code key = value}. */
    static IniSeparator formerly(List<IniStatement> statements) {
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
        boolean colon = this != EQUALS
                && colonSeparates(line)
                && (this != BY_LINE || !KEY_WITH_COLON.matcher(line).lookingAt());
        return line.indexOf(colon ? ':' : '=');
    }

    /** Tells whether a line that is split at its colon would be split at its "=" by Samba. */
    static boolean isDoubtful(String line) {
        return DOUBTFUL.matcher(line).lookingAt();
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
