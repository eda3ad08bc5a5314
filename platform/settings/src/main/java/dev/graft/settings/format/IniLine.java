package dev.graft.settings.format;

import java.util.regex.Pattern;

/**
 * One line of an INI file.
 *
 * @param text without its indent and its in-line comment
 * @param cut whether it had an in-line comment
 * @param doubtful whether the text holds what other programs take for a comment
 * @param open whether it ends in a backslash within double quotes, which the next line goes on with
 */
record IniLine(int number, String indent, String text, boolean cut, boolean doubtful, boolean open) {
    private static final Pattern LAST = Pattern.compile("\\h*+$|\\h++[;#]\\h");
    private static final Pattern COLOUR_OR_NUMBER = Pattern.compile("#\\p{XDigit}++\\b");

    /**
     * @param quoted whether the line before it is open
     * @param former whether quotes end as for 1.0.0: at the next one, and on their own line
     */
    static IniLine of(int number, String raw, boolean quoted, boolean former) {
        String text = trim(raw);
        String indent = raw.substring(0, skipSpace(raw));
        boolean doubtful = false;
        int start = quoted ? closingQuote(text, 0) + 1 : 0;
        if (quoted && start == 0) {
            return new IniLine(number, indent, text, false, false, text.endsWith("\\"));
        }
        for (int i = start; i < text.length() && (quoted || !isMarker(text.charAt(0))); i++) {
            char c = text.charAt(i);
            char before = i == 0 ? ' ' : text.charAt(i - 1);
            if (isQuote(c) && !Character.isLetterOrDigit(before)) {
                int first = text.indexOf(c, i + 1);
                // A path in quotes may end in a backslash.
                boolean plain = c != '"'
                        || former
                        || (first > 0
                                && LAST.matcher(text)
                                        .region(first + 1, text.length())
                                        .lookingAt());
                int end = plain ? first : closingQuote(text, i + 1);
                int next = end >= 0 ? end : first;
                if (end < 0
                        && c == '"'
                        && !former
                        && before != '\\'
                        && text.endsWith("\\")
                        && (next < 0 || text.endsWith(" \\"))) {
                    return new IniLine(number, indent, text, false, doubtful, true);
                }
                i = Math.max(i, next);
            } else if (isMarker(c) && isSpace(before)) {
                if (i + 1 < text.length() && isSpace(text.charAt(i + 1))) {
                    return new IniLine(number, indent, trim(text.substring(0, i)), true, doubtful, false);
                }
                doubtful = doubtful || looksLikeComment(text, i);
            }
        }
        return new IniLine(number, indent, text, false, doubtful, false);
    }

    /** Returns the index of the next double quote that has no backslash to escape it, or -1. */
    static int closingQuote(String text, int from) {
        for (int i = from; i < text.length(); i += text.charAt(i) == '\\' ? 2 : 1) {
            if (text.charAt(i) == '"') {
                return i;
            }
        }
        return -1;
    }

    /** Returns the column that its text begins in, if tabs stop at each multiple of a width. */
    int column(int tab) {
        return indent.chars().reduce(0, (column, c) -> c == '\t' ? (column / tab + 1) * tab : column + 1);
    }

    private static boolean looksLikeComment(String text, int marker) {
        int before = marker - 1;
        while (isSpace(text.charAt(before))) {
            before--;
        }
        boolean startsValue = "=:".indexOf(text.charAt(before)) >= 0;
        return !startsValue
                && !COLOUR_OR_NUMBER.matcher(text).region(marker, text.length()).lookingAt();
    }

    boolean isComment() {
        return !text.isEmpty() && isMarker(text.charAt(0));
    }

    /** Whether it ends in a space and a backslash. */
    private boolean endsInSpacedBackslash() {
        return text.endsWith("\\")
                && (text.length() == 1 ? !indent.isEmpty() : isSpace(text.charAt(text.length() - 2)));
    }

    boolean continues() {
        return open || endsInSpacedBackslash();
    }

    /** Whether it ends in a backslash that git and Samba would continue it at, and that is not likely to end a path. */
    boolean dangles() {
        return !continues() && text.endsWith("\\") && text.indexOf('\\') == text.length() - 1;
    }

    /** Returns what stands between it and the line that continues it. */
    String joint() {
        return endsInSpacedBackslash() ? " " : "";
    }

    /** Returns the text without the backslash that continues it. */
    String content() {
        return continues() ? trim(text.substring(0, text.length() - 1)) : text;
    }

    static String trim(String text) {
        int start = skipSpace(text);
        int end = text.length();
        while (end > start && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    private static int skipSpace(String text) {
        int i = 0;
        while (i < text.length() && isSpace(text.charAt(i))) {
            i++;
        }
        return i;
    }

    // Text pasted from a web page brings no-break spaces, which String.strip leaves.
    static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }

    static boolean isQuote(char c) {
        return c == '"' || c == '\'';
    }

    private static boolean isMarker(char c) {
        return c == '#' || c == ';';
    }
}
