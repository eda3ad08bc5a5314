package dev.graft.settings.layers;

import dev.graft.settings.format.Format;
import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives a file the meaning that it has in Karaf: the last of a repeated key, and {@code ${other.key}}. */
final class FileInstall {
    private static final String OWN = "(?:env|sys|file|ref):";
    // What is text since it has a second $, and what is a reference. In a plain .cfg file, so is what a backslash
    // escapes.
    private static final String PARTS = "\\$\\$\\{(?<text>[^${}:]+(?::-[^${}]*)?})?|(?<reference>\\$\\{(?!" + OWN + ")";
    private static final Pattern ANY = Pattern.compile(PARTS + ")");
    private static final Pattern FORMER = Pattern.compile(PARTS + "(?=[^${}:]+(?::-[^${}]*)?}))");
    private static final Pattern WITH_ESCAPES = Pattern.compile(PARTS + ")|\\$\\\\\\{(?=" + OWN + ")|\\\\[{}\\\\]");

    private final String pid;
    private final Pattern untyped;
    private final List<Problem> warnings;

    private FileInstall(String pid, Pattern untyped, List<Problem> warnings) {
        this.pid = pid;
        this.untyped = untyped;
        this.warnings = warnings;
    }

    /** @param former whether to find only the references that 1.0.0 did */
    static Document adapt(Document document, Format format, String pid, boolean former) {
        FileInstall file = new FileInstall(
                pid, former ? FORMER : format == Format.CFG ? WITH_ESCAPES : ANY, new ArrayList<>(document.warnings()));
        return new Document(
                document.parts().stream()
                        .map(part -> new Document.Part(
                                part.written(), file.adapt(part.settings()), part.profiles(), part.condition()))
                        .toList(),
                file.warnings);
    }

    private Mapping adapt(Mapping settings) {
        Map<String, Entry> last = new LinkedHashMap<>();
        for (Entry entry : settings.entries()) {
            Entry earlier = last.put(
                    entry.key(), new Entry(entry.key(), translate(entry.value(), untyped), entry.origin(), null));
            if (earlier != null) {
                warnings.add(new Problem(
                        entry.origin(),
                        "\"" + entry.key() + "\" replaces the value on line "
                                + earlier.origin().line()));
            }
        }
        return new Mapping(List.copyOf(last.values()), settings.origin());
    }

    private Node translate(Node node, Pattern pattern) {
        if (node instanceof Sequence list) {
            return new Sequence(
                    list.items().stream().map(item -> translate(item, ANY)).toList(), list.origin(), list.type());
        }
        Scalar value = (Scalar) node;
        Matcher found = (value.type().isEmpty() ? pattern : ANY).matcher(value.text());
        StringBuilder text = new StringBuilder();
        while (found.find()) {
            String part = found.group();
            found.appendReplacement(
                    text,
                    Matcher.quoteReplacement(
                            found.group("reference") != null
                                    ? Expansion.keyOrProperty(pid)
                                    : part.equals("$\\{") ? "$${" : part.equals("$${") ? part : part.substring(1)));
        }
        return new Scalar(found.appendTail(text).toString(), value.origin(), value.marks(), value.type());
    }
}
