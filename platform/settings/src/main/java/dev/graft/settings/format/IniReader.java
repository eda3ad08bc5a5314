package dev.graft.settings.format;

import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Mark;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Builds the tree of an INI file from its statements. */
final class IniReader {
    private static final Pattern ESCAPE = Pattern.compile("\\\\[\"\\\\ntb]");
    private static final Pattern HEADER = Pattern.compile("(?s)\\[(.*?)]\\h*+(?:[;#].*)?");

    private final Findings findings;
    private final IniSeparator separator;

    private IniReader(Findings findings, IniSeparator separator) {
        this.findings = findings;
        this.separator = separator;
    }

    static Mapping read(String text, Findings findings) {
        List<IniStatement> statements = IniStatement.split(text, findings);
        IniReader reader =
                new IniReader(findings, findings.isFormer() ? IniSeparator.formerly(statements) : IniSeparator.BY_LINE);
        int end = nextHeader(statements, 0);
        List<Entry> root = new ArrayList<>(reader.entries(statements.subList(0, end)));
        while (end < statements.size()) {
            int start = end;
            end = nextHeader(statements, start + 1);
            root.add(reader.section(statements.get(start), statements.subList(start + 1, end)));
        }
        return new Mapping(List.copyOf(root), findings.at(0));
    }

    private static int nextHeader(List<IniStatement> statements, int from) {
        int i = from;
        while (i < statements.size() && !IniStatement.isHeader(statements.get(i).head())) {
            i++;
        }
        return i;
    }

    private Entry section(IniStatement header, List<IniStatement> body) {
        Matcher matcher = HEADER.matcher(header.text());
        String name = matcher.matches() ? IniLine.trim(matcher.group(1)) : "";
        if (!header.text().contains("]")) {
            findings.error(header.line(), "the section header is not closed; add \"]\" after its name");
        } else if (name.isEmpty()) {
            findings.error(
                    header.line(),
                    matcher.matches()
                            ? "the section has no name; write one between the brackets"
                            : "text follows the section header; move it to a line of its own, or make it a comment");
        }
        return new Entry(name, new Mapping(entries(body), findings.at(header.line())));
    }

    private List<Entry> entries(List<IniStatement> statements) {
        return gatherArrays(statements.stream().map(this::entry).toList());
    }

    private Entry entry(IniStatement statement) {
        Origin origin = findings.at(statement.line());
        String text = statement.text();
        String head = statement.head();
        int at = separator.indexIn(head);
        if (at < 0) {
            if (!head.equals(text)) {
                findings.error(
                        statement.line(),
                        "a key with no \"=\" has a line indented under it; add \"=\" to make that its value, or indent both alike");
            }
            return new Entry(IniLine.trim(head), new Flag(origin));
        }
        String key = IniLine.trim(head.substring(0, at));
        if (key.isEmpty()) {
            findings.error(
                    statement.line(),
                    "the value has no key; write one before it, or indent the line to continue the value above");
        }
        if (head.charAt(at) == ':' && IniSeparator.isDoubtful(head)) {
            findings.warn(
                    statement.line(),
                    "the key was taken to end at the colon; if that is right, write \"=\" in its place, and else leave out the spaces around it");
        }
        String value = IniLine.trim(head.substring(at + 1)) + text.substring(head.length());
        return new Entry(key, scalar(value, statement), origin, IniSeparator.isSpaced(head, at) ? null : text);
    }

    private Scalar scalar(String value, IniStatement statement) {
        Set<Mark> marks = EnumSet.noneOf(Mark.class);
        int last = value.length() - 1;
        boolean quoted = last > 0 && IniLine.isQuote(value.charAt(0)) && value.indexOf(value.charAt(0), 1) == last;
        // Only a value with a quote in it is known to have git's escapes, since a backslash may also be part of a path.
        boolean escaped = !quoted
                && !findings.isFormer()
                && value.startsWith("\"")
                && last > 0
                && IniLine.closingQuote(value, 1) == last;
        if (quoted || escaped) {
            marks.add(Mark.QUOTED);
        } else if (value.contains("\"") && !IniLine.isQuote(value.charAt(0)) && IniLine.closingQuote(value, 0) < 0) {
            findings.warn(
                    statement.line(),
                    "the backslash before each quote was kept; to have git's escapes undone, put the whole value in double quotes");
        }
        if (statement.cut()) {
            marks.add(Mark.COMMENT_CUT);
        }
        String text = quoted
                ? value.substring(1, last)
                : escaped
                        ? ESCAPE.matcher(value.substring(1, last))
                                .replaceAll(found -> Matcher.quoteReplacement(String.valueOf(
                                        PropertiesReader.escaped(found.group().charAt(1), true))))
                        : value;
        return new Scalar(text, findings.at(statement.line()), Set.copyOf(marks));
    }

    /** Makes one sequence of PHP's {@code key[] = item} lines, where the first of them stood. */
    private static List<Entry> gatherArrays(List<Entry> entries) {
        Map<String, List<Node>> arrays = new HashMap<>();
        for (Entry entry : entries) {
            if (isArrayItem(entry)) {
                arrays.computeIfAbsent(arrayName(entry), name -> new ArrayList<>())
                        .add(entry.value());
            }
        }
        List<Entry> gathered = new ArrayList<>();
        for (Entry entry : entries) {
            if (!isArrayItem(entry)) {
                gathered.add(entry);
            } else if (arrays.containsKey(arrayName(entry))) {
                List<Node> items = List.copyOf(arrays.remove(arrayName(entry)));
                gathered.add(new Entry(arrayName(entry), new Sequence(items, entry.origin())));
            }
        }
        return List.copyOf(gathered);
    }

    private static boolean isArrayItem(Entry entry) {
        return entry.key().endsWith("[]") && entry.value() instanceof Scalar;
    }

    private static String arrayName(Entry item) {
        return IniLine.trim(item.key().substring(0, item.key().length() - "[]".length()));
    }
}
