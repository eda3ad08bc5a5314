package dev.graft.settings.format;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A section header, or a key with all the lines that continue it.
 *
 * @param text the lines joined, without their comments
 * @param cut whether any of the lines had an in-line comment
 */
record IniStatement(int line, String text, boolean cut) {
    private static final Pattern INCLUDE = Pattern.compile("(?i)[!%@.]include\\w*+\\h++[^=:]");
    private static final Pattern IPV6_AND_PORT = Pattern.compile("\\[[\\p{XDigit}:.]++]:\\d++");
    private static final Pattern KEY = Pattern.compile("\\w[\\w.\\h-]*+=(?!=).*");
    private static final Pattern ANY_KEY = Pattern.compile("[^=\"/?]*[^=\"/?<>!~]=(?!=)|[\\w.\\h-]++:(\\h|$)");
    private static final Pattern HEADER = Pattern.compile("\\[\\p{L}[^\\[\\],]*+]");

    static List<IniStatement> split(String text, Findings findings) {
        List<IniStatement> statements = new ArrayList<>();
        Draft draft = null;
        int number = 0;
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            boolean quoted = draft != null && draft.quoted;
            IniLine line = IniLine.of(++number, lines.next(), quoted, findings.isFormer());
            if (line.doubtful() && !isHeader(line.text())) {
                findings.warn(
                        number,
                        "a \";\" or \"#\" with no space after it was kept in the value; add a space to start a comment, or quote the value");
            }
            if ((line.isComment() && !quoted)
                    || (draft != null && draft.take(line, findings))
                    || line.text().isEmpty()) {
                continue;
            }
            if (draft != null) {
                statements.add(draft.finish());
                draft = null;
            }
            findings.count(number);
            if (INCLUDE.matcher(line.text()).lookingAt()) {
                findings.warn(
                        number, "includes are not followed; copy that file's settings here, or make it a profile");
            } else if (isHeader(line.text())) {
                statements.add(new IniStatement(number, line.text(), line.cut()));
            } else {
                draft = new Draft(line);
            }
        }
        if (draft != null) {
            statements.add(draft.finish());
        }
        return statements;
    }

    static boolean isHeader(String text) {
        return text.startsWith("[") && !IPV6_AND_PORT.matcher(text).matches();
    }

    /** Returns the text before the first indented line, which alone can hold the key. */
    String head() {
        int end = text.indexOf('\n');
        return end < 0 ? text : text.substring(0, end);
    }

    /** A key that further lines may yet continue. */
    private static final class Draft {
        private final IniLine first;
        private final StringBuilder text;
        private boolean cut;
        private boolean backslash;
        private boolean dangling;
        private boolean quoted;
        private String joint;
        private int blanks;

        Draft(IniLine first) {
            this.first = first;
            text = new StringBuilder(first.content());
            cut = first.cut();
            backslash = first.continues();
            dangling = first.dangles();
            quoted = first.open();
            joint = first.joint();
        }

        /** Adds the line if it belongs to this key. */
        boolean take(IniLine line, Findings findings) {
            if (line.text().isEmpty()) {
                quoted = false;
                backslash = false;
                blanks++;
                return true;
            }
            if (dangling
                    && blanks == 0
                    && !isHeader(line.text())
                    && !ANY_KEY.matcher(line.text()).lookingAt()) {
                findings.warn(
                        line.number(),
                        "the backslash before this line was kept in its value; to join the lines, put a space before it");
            }
            boolean deeper = quoted || isDeeper(line, findings);
            if (!deeper && !backslash) {
                return false;
            }
            // An indented block after a backslash, or under a key with no value yet, is plainly meant as the value.
            boolean meant = deeper
                    && (backslash || first.text().endsWith("=") || first.text().endsWith(":"));
            if (!meant
                    && (KEY.matcher(line.text()).matches()
                            || HEADER.matcher(line.text()).matches())) {
                findings.warn(
                        line.number(),
                        "this looks like a key or section but continues the value on line " + first.number()
                                + "; if it should not, "
                                + (backslash ? "remove or quote the backslash before it" : "indent both lines alike"));
            }
            if (!line.content().isEmpty()) {
                text.append(backslash ? joint : "\n".repeat(blanks + 1)).append(line.content());
            }
            cut |= line.cut();
            backslash = line.continues();
            dangling = line.dangles();
            quoted = line.open();
            joint = line.joint();
            blanks = 0;
            return true;
        }

        /** Where tabs and spaces are mixed, how deep a line is depends on the editor. */
        private boolean isDeeper(IniLine line, Findings findings) {
            String both = first.indent() + line.indent();
            boolean heading = first.indent().isEmpty() && first.text().matches(".*[=:]");
            if (findings.isFormer()
                    || backslash
                    || heading
                    || !both.contains("\t")
                    || both.replace("\t", "").isEmpty()) {
                return line.indent().length() > first.indent().length();
            } else if (ANY_KEY.matcher(line.text()).lookingAt() || isHeader(line.text())) {
                return false;
            }
            boolean deeper = line.column(8) > first.column(8);
            if (deeper != (line.column(4) > first.column(4))) {
                findings.error(
                        line.number(),
                        "this and line " + first.number()
                                + " mix tabs and spaces, so it is unclear whether it continues that value; indent both with one kind");
            }
            return deeper;
        }

        IniStatement finish() {
            return new IniStatement(first.number(), text.toString(), cut);
        }
    }
}
