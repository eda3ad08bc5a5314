package dev.graft.settings.format;

import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Reads the syntax of {@link java.util.Properties}, and File Install's variant of it. Neither keeps lines, order or repeats. */
final class PropertiesReader {
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");

    private static final Pattern SECTION = Pattern.compile("\\[[^\\]=]++]\\s*+");

    private PropertiesReader() {}

    /** A key with its value as it was written, and the line that it begins on. */
    private record Statement(int line, String key, String value) {}

    /** Returns the documents that Spring's {@code #---} parts the file into. */
    static List<Mapping> read(String text, Findings findings) {
        return split(text, false, findings).stream()
                .map(document -> mapping(document, one -> plain(one, false, findings), findings))
                .toList();
    }

    /** Reads a {@code .cfg} file, which is typed if every value in it is written so. */
    static Mapping readCfg(String text, Findings findings) {
        if (text.startsWith("<")) {
            throw findings.fatal(1, "properties in XML are not read; write key = value lines");
        }
        List<Statement> all = split(text, true, findings).get(0);
        Optional<Statement> untyped =
                all.stream().filter(one -> !TypedReader.looksTyped(one.value())).findFirst();
        if (untyped.isEmpty() && all.stream().anyMatch(one -> !one.value().equals("()"))) {
            return mapping(all, one -> TypedReader.value(one.key(), one.value(), one.line(), findings), findings);
        }
        all.stream()
                .filter(one ->
                        TypedReader.looksTyped(one.value()) && one.value().indexOf('"') > 0)
                .forEach(one -> findings.warn(
                        one.line(),
                        "this is written as a typed value, but stays text, since the value on line "
                                + untyped.orElseThrow().line() + " is not; write all values typed, or none"));
        return mapping(all, one -> plain(one, true, findings), findings);
    }

    private static Mapping mapping(List<Statement> statements, Function<Statement, Node> value, Findings findings) {
        return new Mapping(
                statements.stream()
                        .map(one -> new Entry(one.key(), value.apply(one)))
                        .toList(),
                findings.at(0));
    }

    private static List<List<Statement>> split(String text, boolean cfg, Findings findings) {
        List<List<Statement>> documents = new ArrayList<>(List.of(new ArrayList<>()));
        StringBuilder joined = new StringBuilder();
        int number = 0;
        int first = 0;
        boolean gap = false;
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            String line = lines.next();
            int start = skipSpace(line, 0);
            number++;
            // File Install passes over comments and blank lines within a continued value too.
            if ((cfg || joined.isEmpty())
                    && (start == line.length() || line.startsWith("#", start) || line.startsWith("!", start))) {
                gap |= start == line.length();
                if (!cfg
                        && !findings.isFormer()
                        && line.stripTrailing().matches("[#!]---")
                        && !documents.get(documents.size() - 1).isEmpty()) {
                    findings.countDocument(number, documents.size());
                    documents.add(new ArrayList<>());
                }
                continue;
            } else if (joined.isEmpty()) {
                first = number;
                findings.count(number);
            } else if (gap && start == 0) {
                findings.warn(
                        number,
                        "this continues the value on line " + first
                                + ", as in File Install; if it should not, remove the backslash before it");
            }
            gap = false;
            if (continues(line)) {
                joined.append(line, start, line.length() - 1);
            } else {
                documents
                        .get(documents.size() - 1)
                        .add(statement(joined.append(line, start, line.length()).toString(), first, cfg, findings));
                joined.setLength(0);
            }
        }
        if (!joined.isEmpty()) {
            documents.get(documents.size() - 1).add(statement(joined.toString(), first, cfg, findings));
        }
        return documents;
    }

    private static boolean continues(String line) {
        int end = line.length();
        while (end > 0 && line.charAt(end - 1) == '\\') {
            end--;
        }
        return (line.length() - end) % 2 == 1;
    }

    private static Statement statement(String line, int number, boolean cfg, Findings findings) {
        if (SECTION.matcher(line).matches()) {
            findings.error(number, "this format has no sections; if the file is INI, rename it to end in .ini");
        }
        int keyEnd = 0;
        while (keyEnd < line.length() && "=: \t\f".indexOf(line.charAt(keyEnd)) < 0) {
            keyEnd += line.charAt(keyEnd) == '\\' ? 2 : 1;
        }
        int valueStart = skipSpace(line, keyEnd);
        if (line.startsWith("=", valueStart) || line.startsWith(":", valueStart)) {
            valueStart = skipSpace(line, valueStart + 1);
        }
        if (line.substring(0, Math.min(valueStart + 1, line.length())).contains("\u00A0")) {
            findings.warn(number, "a no-break space was read as part of the key or value; type a plain space instead");
        }
        return new Statement(
                number, unescape(line.substring(0, keyEnd), number, cfg, findings), line.substring(valueStart));
    }

    private static Node plain(Statement statement, boolean cfg, Findings findings) {
        if (QUOTED.matcher(statement.value()).matches()) {
            findings.warn(
                    statement.line(),
                    (cfg ? "in a file with untyped values" : "in this format")
                            + " the quotes are part of the value; remove them, or write \\\" to keep them");
        }
        return new Scalar(unescape(statement.value(), statement.line(), cfg, findings), findings.at(statement.line()));
    }

    /** Returns what a character means after a backslash. Only Felix knows the backspace. */
    static char escaped(char c, boolean felix) {
        int control = (felix ? "tnrfb" : "tnrf").indexOf(c);
        return control < 0 ? c : "\t\n\r\f\b".charAt(control);
    }

    static String unescape(String text, int number, boolean felix, Findings findings) {
        StringBuilder plain = new StringBuilder(text.length());
        int i = 0;
        while (i < text.length()) {
            char c = text.charAt(i++);
            if (c != '\\') {
                plain.append(c);
            } else if (text.charAt(i) != 'u') {
                plain.append(escaped(text.charAt(i++), felix));
            } else if (i + 5 <= text.length()
                    && text.substring(i + 1, i + 5).chars().allMatch(HexFormat::isHexDigit)) {
                plain.append((char) HexFormat.fromHexDigits(text, i + 1, i + 5));
                i += 5;
            } else {
                findings.error(
                        number,
                        "a Unicode escape lacks its four hexadecimal digits; for a backslash itself, write two");
                break;
            }
        }
        return plain.toString();
    }

    private static int skipSpace(String line, int from) {
        int i = from;
        while (i < line.length() && " \t\f".indexOf(line.charAt(i)) >= 0) {
            i++;
        }
        return i;
    }
}
