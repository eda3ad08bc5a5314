package dev.graft.settings.format;

import java.util.regex.Pattern;

/**
 * One line of an INI file.
 *
 * @param text without its indent and its in-line comment
 * @param cut whether it had an in-line comment
 * @param doubtful whether the text holds what other programs take for a comment
 */
record IniLine(int number, int indent, String text, boolean cut, boolean doubtful) {
    private static final Pattern COLOUR_OR_NUMBER = Pattern.compile("#\\p{XDigit}++\\b");

    static IniLine of(int number, String raw) {
        String text = trim(raw);
        int indent = skipSpace(raw);
        boolean doubtful = false;
        for (int i = 0; i < text.length() && !isMarker(text.charAt(0)); i++) {
            char c = text.charAt(i);
            char before = i == 0 ? ' ' : text.charAt(i - 1);
            if (isQuote(c) && !Character.isLetterOrDigit(before)) {
                i = Math.max(i, text.indexOf(c, i + 1));
            } else if (isMarker(c) && isSpace(before)) {
                if (i + 1 < text.length() && isSpace(text.charAt(i + 1))) {
                    return new IniLine(number, indent, trim(text.substring(0, i)), true, doubtful);
                }
                doubtful = doubtful || looksLikeComment(text, i);
            }
        }
        return new IniLine(number, indent, text, false, doubtful);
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
    boolean continues() {
        return text.endsWith("\\") && (text.length() == 1 ? indent > 0 : isSpace(text.charAt(text.length() - 2)));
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
