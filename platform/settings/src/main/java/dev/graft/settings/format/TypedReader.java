package dev.graft.settings.format;

import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Mark;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.ValueTypes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads Felix's typed values, such as {@code I"5"} and {@code ["a", "b"]}, and its files of them. Felix's readers keep no lines. */
final class TypedReader {
    private static final String CODES = "TILFDXSCBilfdxscb";
    private static final List<String> TYPES = List.of(
            "String",
            "Integer",
            "Long",
            "Float",
            "Double",
            "Byte",
            "Short",
            "Character",
            "Boolean",
            "int",
            "long",
            "float",
            "double",
            "byte",
            "short",
            "char",
            "boolean");
    private static final Pattern TYPED =
            Pattern.compile("(?s)[" + CODES + "]?(\".*\"|\\[\\s*(\".*)?]|\\(\\s*(\".*)?\\))\\s*");
    private static final Pattern ESCAPED_REFERENCE = Pattern.compile("\\$\\\\{1,2}\\{([^\\\\{}\"]*+)\\\\{0,2}}");

    private final String text;
    private final Findings findings;
    private int at;
    private int line;

    private TypedReader(String text, int line, Findings findings) {
        // File Install's way to write a reference as text becomes Graft's.
        this.text = ESCAPED_REFERENCE.matcher(text).replaceAll("\\$\\${$1}");
        this.line = line;
        this.findings = findings;
    }

    static boolean looksTyped(String value) {
        return TYPED.matcher(value).matches();
    }

    /** Reads the value of one key of a {@code .cfg} file. */
    static Node value(String key, String value, int line, Findings findings) {
        TypedReader reader = new TypedReader(value, line, findings);
        Node node = reader.value(key);
        reader.endLine();
        return node;
    }

    /** Reads a {@code .config} file. */
    static Mapping read(String text, Findings findings) {
        TypedReader reader = new TypedReader(text, 1, findings);
        List<Entry> entries = new ArrayList<>();
        for (reader.skipSpace(true); reader.at < reader.text.length(); reader.skipSpace(true)) {
            if (reader.peek() == '#' || reader.peek() == '!') {
                reader.skipComment();
            } else {
                entries.add(reader.entry());
            }
        }
        return new Mapping(List.copyOf(entries), findings.at(0));
    }

    private Entry entry() {
        Origin origin = findings.at(line);
        findings.count(line);
        String key = until("=\" \t\n");
        skipSpace(false);
        if (key.isEmpty() || !take('=')) {
            throw findings.fatal(origin.line(), "the line must have the form key=\"value\"");
        }
        skipSpace(true);
        Node value = value(key);
        endLine();
        return new Entry(key, value, origin, null);
    }

    private Node value(String key) {
        Origin origin = findings.at(line);
        int code = CODES.indexOf(peek());
        at += code < 0 ? 0 : 1;
        String type = TYPES.get(Math.max(0, code));
        int close = take('[') ? ']' : take('(') ? ')' : 0;
        if (close == 0) {
            return new Scalar(item(key, type), origin, Set.of(Mark.QUOTED), type);
        }
        List<Node> items = new ArrayList<>();
        for (skipSpace(true); !take(close); skipSpace(true)) {
            if (!take(',')) {
                findings.count(line);
                items.add(new Scalar(item(key, type), origin, Set.of(Mark.QUOTED)));
                skipSpace(true);
                if (peek() != ',' && peek() != close) {
                    throw findings.fatal(origin.line(), "the list lacks a comma or its closing bracket");
                }
            }
        }
        return new Sequence(List.copyOf(items), origin, type + (close == ']' ? "[]" : "..."));
    }

    private String item(String key, String type) {
        int first = line;
        if (!take('"')) {
            throw findings.fatal(
                    first,
                    "a value must stand in double quotes, with any type such as I before them; plain values belong in a .cfg file");
        }
        String value = until("\"");
        if (!take('"')) {
            throw findings.fatal(first, "a quote is not closed; add the closing quote");
        } else if (value.contains("${")) {
            return value;
        }
        String plain =
                type.matches("(?i)float|double") && value.matches("-?\\d+") ? fromBits(value, type, first) : value;
        ValueTypes.misfit(key, List.of(plain), type).ifPresent(cause -> findings.error(first, cause));
        return plain;
    }

    /** Felix writes a number's bits. Someone who writes F"5" does not mean those, which stand for 7e-45. */
    private String fromBits(String digits, String type, int number) {
        try {
            if (type.equalsIgnoreCase("float")) {
                float value = Float.intBitsToFloat(Integer.parseInt(digits));
                if ((value == 0 || !(Math.abs(value) < Float.MIN_NORMAL))
                        && Float.floatToIntBits(value) == Integer.parseInt(digits)) {
                    return Float.toString(value);
                }
            } else {
                double value = Double.longBitsToDouble(Long.parseLong(digits));
                if ((value == 0 || !(Math.abs(value) < Double.MIN_NORMAL))
                        && Double.doubleToLongBits(value) == Long.parseLong(digits)) {
                    return Double.toString(value);
                }
            }
        } catch (NumberFormatException tooManyBits) {
            // It gets the same advice.
        }
        findings.error(
                number,
                "Felix takes a number without a point for its bits, which give no likely value here; add \".0\"");
        return "0";
    }

    /** Reads up to one of some characters, and undoes the escapes. */
    private String until(String ends) {
        StringBuilder plain = new StringBuilder();
        while (at < text.length() && ends.indexOf(peek()) < 0) {
            char c = next();
            if (c != '\\' || at == text.length()) {
                plain.append(c);
            } else if (peek() == 'u') {
                int end = Math.min(at + 5, text.length());
                plain.append(PropertiesReader.unescape(text.substring(at - 1, end), line, true, findings));
                at = end;
            } else {
                plain.append(PropertiesReader.escaped(next(), true));
            }
        }
        return plain.toString();
    }

    private void endLine() {
        skipSpace(false);
        if (peek() == '#') {
            skipComment();
        } else if (at < text.length() && peek() != '\n') {
            throw findings.fatal(line, "text follows the value; write a quote within it as \\\"");
        }
    }

    private void skipComment() {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
    }

    private void skipSpace(boolean overLines) {
        while (at < text.length()
                && ((peek() == '\n' || text.startsWith("\\\n", at)) ? overLines : IniLine.isSpace(text.charAt(at)))) {
            next();
        }
    }

    private int peek() {
        return at < text.length() ? text.charAt(at) : -1;
    }

    private char next() {
        line += peek() == '\n' ? 1 : 0;
        return text.charAt(at++);
    }

    private boolean take(int c) {
        boolean found = peek() == c;
        at += found ? 1 : 0;
        return found;
    }
}
