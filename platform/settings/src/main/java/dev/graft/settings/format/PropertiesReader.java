package dev.graft.settings.format;

import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the syntax of {@link java.util.Properties}, which itself keeps neither lines, order nor repeats. */
final class PropertiesReader {
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");

    private static final Pattern SECTION = Pattern.compile("\\[[^\\]=]++]\\s*+");

    private PropertiesReader() {}

    static Mapping read(String text, Findings findings) {
        List<Entry> entries = new ArrayList<>();
        StringBuilder joined = new StringBuilder();
        int number = 0;
        int first = 0;
        // The added blank line ends a continuation that the last line left open.
        for (Iterator<String> lines = (text + "\n\n").lines().iterator(); lines.hasNext(); ) {
            String line = lines.next();
            int start = skipSpace(line, 0);
            number++;
            if (joined.isEmpty()) {
                if (start == line.length() || line.startsWith("#", start) || line.startsWith("!", start)) {
                    continue;
                }
                first = number;
                findings.count(number);
            }
            if (continues(line)) {
                joined.append(line, start, line.length() - 1);
            } else {
                entries.add(entry(joined.append(line, start, line.length()).toString(), first, findings));
                joined.setLength(0);
            }
        }
        return new Mapping(List.copyOf(entries), findings.at(0));
    }

    private static boolean continues(String line) {
        int end = line.length();
        while (end > 0 && line.charAt(end - 1) == '\\') {
            end--;
        }
        return (line.length() - end) % 2 == 1;
    }

    private static Entry entry(String line, int number, Findings findings) {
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
        if (QUOTED.matcher(line).region(valueStart, line.length()).matches()) {
            findings.warn(
                    number, "in this format the quotes are part of the value; remove them, or write \\\" to keep them");
        }
        String key = unescape(line.substring(0, keyEnd), number, findings);
        String value = unescape(line.substring(valueStart), number, findings);
        return new Entry(key, new Scalar(value, findings.at(number)));
    }

    private static String unescape(String text, int number, Findings findings) {
        StringBuilder plain = new StringBuilder(text.length());
        int i = 0;
        while (i < text.length()) {
            char c = text.charAt(i++);
            if (c != '\\') {
                plain.append(c);
            } else if (text.charAt(i) != 'u') {
                char escaped = text.charAt(i++);
                int control = "tnrf".indexOf(escaped);
                plain.append(control < 0 ? escaped : "\t\n\r\f".charAt(control));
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
