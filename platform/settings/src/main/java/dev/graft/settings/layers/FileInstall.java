package dev.graft.settings.layers;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives a properties file the meaning that it has in Karaf: the last of a repeated key, and {@code ${other.key}}. */
final class FileInstall {
    private static final Pattern PLAIN_REFERENCE = Pattern.compile("(\\$?)\\$\\{([^${}:]+)(?::-([^${}]*))?}");

    private FileInstall() {}

    static Document adapt(Document document, String pid) {
        List<Problem> warnings = new ArrayList<>(document.warnings());
        Map<String, Entry> last = new LinkedHashMap<>();
        for (Entry entry : document.root().entries()) {
            Entry earlier = last.put(entry.key(), entry);
            if (earlier != null) {
                warnings.add(new Problem(
                        entry.origin(),
                        "\"" + entry.key() + "\" replaces the value on line "
                                + earlier.origin().line()));
            }
        }
        List<Entry> entries = new ArrayList<>();
        for (Entry entry : last.values()) {
            Scalar value = (Scalar) entry.value();
            String text = PLAIN_REFERENCE
                    .matcher(value.text())
                    .replaceAll(
                            found -> Matcher.quoteReplacement(translate(found, entry, pid, last.keySet(), warnings)));
            entries.add(new Entry(entry.key(), new Scalar(text, value.origin(), value.marks())));
        }
        return new Document(new Mapping(entries, document.root().origin()), warnings);
    }

    private static String translate(
            MatchResult found, Entry entry, String pid, Set<String> keys, List<Problem> warnings) {
        String name = found.group(2);
        if (!found.group(1).isEmpty()) {
            return found.group().substring(1);
        } else if (keys.contains(name)) {
            return "${ref:" + pid + "/" + name + "}";
        } else if (found.group(3) != null || System.getProperty(name) != null) {
            return "${sys:" + found.group().substring(2);
        }
        warnings.add(new Problem(
                entry.origin(),
                "\"" + entry.key() + "\" holds a ${...} that names neither a key of"
                        + " this file nor a system property, and stays as it is"));
        return found.group();
    }
}
