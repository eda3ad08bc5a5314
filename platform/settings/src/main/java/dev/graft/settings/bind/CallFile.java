package dev.graft.settings.bind;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A settings file that comes with a call. It is read as in {@code config/}, except that it can refer only to its own keys:
 * to run a command is not to be allowed to read the server's environment, files and secrets.
 */
public final class CallFile {
    private static final String PID = "graft-call";
    private static final Pattern OWN_KEY = Pattern.compile("\\$\\{ref:" + PID + "/([^}]+)}");
    private static final Pattern SERVERS = Pattern.compile("\\$\\{(?:env:|sys:|file:|ref:(?!" + PID + "/))");
    private static final int DEEPEST = 100;
    private static final int MOST_WARNINGS = 100;

    private final Map<String, Scalar> written = new LinkedHashMap<>();
    private final Map<String, Scalar> resolved = new HashMap<>();
    private long room = Format.MAX_BYTES;

    private CallFile() {}

    /**
     * @param path as the caller has named it, from its directory
     * @throws SettingsException if it cannot be parsed
     */
    public static Document read(String path, byte[] bytes, Path directory) {
        Origin origin = new Origin(path, 0, directory.resolve(path).resolveSibling(""));
        Format format = Format.of(path).orElse(Format.INI);
        Document document = format.parse(bytes, origin);
        if (format == Format.PROPERTIES) {
            Source source = new Source(Slot.of(PID + ".properties").orElseThrow(), path, "", "");
            document = new CallFile().asFileInstall(document.root(), source.parse(bytes, directory));
        }
        // What a saved run holds besides its settings is no value.
        Stream<Problem> unexpanded = document.root().entries().stream()
                .filter(entry -> !entry.key().startsWith("graft-"))
                .flatMap(entry -> references(entry.value()))
                .map(CallFile::unexpanded);
        return new Document(
                document.root(),
                Stream.concat(document.warnings().stream(), unexpanded)
                        .distinct()
                        .limit(MOST_WARNINGS)
                        .toList());
    }

    private static Stream<Origin> references(Node node) {
        if (node instanceof Mapping mapping) {
            return mapping.entries().stream().flatMap(entry -> references(entry.value()));
        } else if (node instanceof Node.Sequence list) {
            return list.items().stream().flatMap(CallFile::references);
        }
        return node instanceof Scalar scalar && SERVERS.matcher(scalar.text()).find()
                ? Stream.of(node.origin())
                : Stream.empty();
    }

    /** @param adapted the same file as config/ has it: with the last of each key, and its references in Graft's form */
    private Document asFileInstall(Mapping plain, Document adapted) {
        Origin file = plain.origin();
        plain.entries().forEach(entry -> written.put(entry.key(), (Scalar) entry.value()));
        List<Problem> warnings = new ArrayList<>(adapted.warnings());
        for (Entry entry : adapted.root().entries()) {
            Scalar value = (Scalar) entry.value();
            Scalar asWritten = requireNonNull(written.get(entry.key()));
            if (!SERVERS.matcher(value.text()).find()) {
                written.put(entry.key(), new Scalar(value.text(), asWritten.origin(), value.marks()));
            } else if (!SERVERS.matcher(asWritten.text()).find()) {
                warnings.add(unexpanded(asWritten.origin()));
            }
        }
        warnings.replaceAll(warning -> new Problem(file.at(warning.origin().line()), warning.message()));
        return new Document(
                new Mapping(
                        written.keySet().stream()
                                .map(key -> new Entry(key, resolve(key, 0)))
                                .toList(),
                        file),
                warnings);
    }

    private static Problem unexpanded(Origin origin) {
        return new Problem(origin, "a ${...} stays as it is, since a call's file cannot refer to the server's values");
    }

    private Scalar resolve(String key, int depth) {
        Scalar known = resolved.get(key);
        if (known != null) {
            return known;
        }
        Scalar value = requireNonNull(written.get(key));
        if (depth > DEEPEST) {
            throw new SettingsException(
                    value.origin(), "the references form a cycle, or go more than " + DEEPEST + " deep");
        }
        Set<Node.Mark> marks = new HashSet<>(value.marks());
        String text = OWN_KEY.matcher(value.text()).replaceAll(found -> {
            if (!written.containsKey(found.group(1))) {
                return "$0";
            }
            Scalar other = resolve(found.group(1), depth + 1);
            room -= other.text().length();
            if (room < 0) {
                throw new SettingsException(value.origin(), "the references expand to more than 16 MB");
            }
            if (Masking.namedSecret(found.group(1)) || other.marks().contains(Node.Mark.SECRET)) {
                marks.add(Node.Mark.SECRET);
            }
            return Matcher.quoteReplacement(other.text());
        });
        Scalar whole = new Scalar(text, value.origin(), marks);
        resolved.put(key, whole);
        return whole;
    }
}
