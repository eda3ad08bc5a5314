package dev.graft.settings.layers;

import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.format.Format;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Replaces {@code ${env:}}, {@code ${sys:}}, {@code ${file:}} and {@code ${ref:}} in the layers of one PID, and
 * File Install's references. */
final class Expansion {
    private static final Pattern START = Pattern.compile("\\$\\{(?:env|sys|file|ref):");
    // No file can hold this character, so only FileInstall makes this kind of reference.
    private static final String KEY = "\0";
    private static final Pattern REFERENCE = Pattern.compile("(\\$?)\\$\\{(env:|sys:|file:|ref:|" + KEY + "[^/]++/)");
    private static final int DEEPEST = 100;

    final List<Problem> problems = new ArrayList<>();
    final List<Problem> warnings = new ArrayList<>();
    final Set<String> pids = new HashSet<>();
    final Map<Path, Optional<String>> files = new HashMap<>();

    private final Links links;
    private final Function<String, List<Mapping>> unexpanded;
    private final Map<String, Map<String, Setting>> targets = new HashMap<>();
    private final IdentityHashMap<Setting, Scalar> resolved = new IdentityHashMap<>();
    private final List<String> trail = new ArrayList<>();
    private long room = Format.MAX_BYTES;
    private long steps = 8L * Format.MAX_BYTES;
    private int depth;
    private String key = "";

    Expansion(Links links, Function<String, List<Mapping>> unexpanded) {
        this.links = links;
        this.unexpanded = unexpanded;
    }

    /** Returns text that expands to the given one. */
    static String escape(String text) {
        return START.matcher(text).replaceAll("\\$$0");
    }

    /** Returns what takes the place of the two characters that begin a reference to a key of a PID, or else to a system property. */
    static String keyOrProperty(String pid) {
        return "${" + KEY + pid + "/";
    }

    Mapping expand(Mapping mapping) {
        List<Entry> entries = new ArrayList<>();
        for (Entry entry : mapping.entries()) {
            entries.add(entry(entry));
        }
        return new Mapping(entries, mapping.origin());
    }

    /** A bare line, or one such as {@code host:8080}, may be an item of a list, so all of it expands. */
    private Entry entry(Entry entry) {
        String line = entry.value() instanceof Flag ? entry.key() : entry.line();
        key = entry.key();
        Node value = node(entry.value());
        if (line != null
                && START.matcher(entry.key()).find()
                && node(new Scalar(line, entry.origin())) instanceof Scalar whole) {
            Set<Node.Mark> marks = new HashSet<>(whole.marks());
            Scalar own = value instanceof Scalar scalar ? scalar : whole;
            marks.addAll(own.marks());
            return new Entry(entry.key(), new Scalar(own.text(), own.origin(), marks), entry.origin(), whole.text());
        }
        if (line != null
                && entry.value() instanceof Scalar before
                && value instanceof Scalar after
                && before.text().contains("${")) {
            return new Entry(entry.key(), value, entry.origin(), line.replace(before.text(), after.text()));
        }
        return new Entry(entry.key(), value, entry.origin(), entry.line());
    }

    private Node node(Node node) {
        if (node instanceof Mapping mapping) {
            return expand(mapping);
        }
        if (node instanceof Sequence sequence) {
            return new Sequence(sequence.items().stream().map(this::node).toList(), sequence.origin(), sequence.type());
        }
        if (problems.size() >= Settings.MOST_REPORTED) {
            return node;
        }
        try {
            return node instanceof Scalar scalar && scalar.text().contains("${") ? scalar(scalar) : node;
        } catch (SettingsException e) {
            problems.addAll(e.problems());
            trail.clear();
            depth = 0;
            return node;
        }
    }

    private Scalar scalar(Scalar scalar) {
        String text = scalar.text();
        Origin origin = scalar.origin();
        Set<Node.Mark> marks = new HashSet<>(scalar.marks());
        StringBuilder out = new StringBuilder();
        Matcher found = REFERENCE.matcher(text);
        int done = 0;
        while (found.find(done)) {
            out.append(text, done, found.start());
            boolean plain = found.group(2).startsWith(KEY);
            if (plain) {
                out.append(found.group(1));
            } else if (!found.group(1).isEmpty()) {
                out.append(found.group().substring(1));
                done = found.end();
                continue;
            }
            int close = topLevel(text, found.end(), origin, "}");
            if (close < 0 && plain) {
                out.append("${");
                done = found.end();
                continue;
            } else if (close < 0) {
                throw new SettingsException(
                        origin, found.group() + " is not closed; write $" + found.group() + " to mean the text itself");
            } else if (++depth > 2 * DEEPEST) {
                throw new SettingsException(origin, "the references are nested too deeply");
            }
            Scalar value = reference(found.group(2), text.substring(found.end(), close), origin);
            depth--;
            room -= value.text().length();
            if (room < 0) {
                throw new SettingsException(origin, "the references expand to more than 16 MB");
            }
            out.append(value.text());
            marks.addAll(value.marks());
            done = close + 1;
        }
        return new Scalar(out.append(text, done, text.length()).toString(), origin, marks, scalar.type());
    }

    /** Returns where one of some texts first stands outside any braces, or -1. */
    private int topLevel(String text, int from, Origin origin, String... wanted) {
        int open = 0;
        for (int i = from; i < text.length(); i++) {
            for (String one : wanted) {
                if (open == 0 && text.startsWith(one, i)) {
                    return i;
                }
            }
            open += text.charAt(i) == '{' ? 1 : text.charAt(i) == '}' ? -1 : 0;
            // Each of many references that are not closed would be searched to the end.
            if (--steps < 0) {
                throw new SettingsException(origin, "too many references are nested or not closed");
            }
        }
        return -1;
    }

    /** A fallback is looked at only if it is used. */
    private Scalar reference(String kind, String body, Origin origin) {
        int split = kind.equals("file:") || kind.equals("ref:") ? -1 : topLevel(body, 0, origin, ":-", ":+");
        Scalar name = scalar(new Scalar(split < 0 ? body : body.substring(0, split), origin));
        if (name.marks().contains(Node.Mark.SECRET)) {
            throw new SettingsException(origin, "a secret cannot be part of the name in a reference");
        }
        Scalar value =
                switch (kind) {
                    case "file:" -> file(name.text(), origin);
                    case "ref:" -> key(name.text(), origin);
                    case "env:" -> variable(name.text(), System::getenv, origin);
                    case "sys:" -> variable(name.text(), System::getProperty, origin);
                    default -> keyOrProperty(kind.substring(KEY.length()), name.text(), origin);
                };
        if (split >= 0) {
            boolean set = value != null && !value.text().isEmpty();
            boolean other = body.startsWith(":+", split) == set;
            return other
                    ? named(name.text(), scalar(new Scalar(body.substring(split + 2), origin)))
                    : requireNonNullElse(value, new Scalar("", origin));
        } else if (value != null) {
            return value;
        } else if (!kind.startsWith(KEY)) {
            throw new SettingsException(
                    origin,
                    "the " + (kind.equals("env:") ? "environment variable " : "system property ") + name.text()
                            + " is not set; set it, or add a fallback with \":-\"");
        }
        if (trail.isEmpty() && warnings.size() < Settings.MOST_REPORTED) {
            warnings.add(
                    new Problem(
                            origin,
                            "\"" + key
                                    + "\" holds a ${...} that names neither a key of this file nor a system property, and stays as it is"));
        }
        return new Scalar("${" + name.text() + "}", origin);
    }

    /** @param prefix a PID and a slash */
    private @Nullable Scalar keyOrProperty(String prefix, String name, Origin origin) {
        String pid = prefix.substring(0, prefix.length() - 1);
        pids.add(pid);
        Setting setting = targets.computeIfAbsent(pid, this::keys).get(name);
        return setting != null && setting.key().equals(name)
                ? key(prefix + name, origin)
                : variable(name, System::getProperty, origin);
    }

    private static @Nullable Scalar variable(String name, Function<String, @Nullable String> lookup, Origin origin) {
        String value = name.isEmpty() ? null : lookup.apply(name);
        return value == null ? null : named(name, new Scalar(value, origin));
    }

    private static Scalar named(String name, Scalar value) {
        return Masking.namedSecret(name) ? new Scalar(value.text(), value.origin(), Set.of(Node.Mark.SECRET)) : value;
    }

    private Scalar file(String target, Origin origin) {
        try {
            Path file = origin.directory().resolve(target).normalize();
            String text = files.computeIfAbsent(file, links::content)
                    .orElseThrow(() -> new SettingsException(
                            origin, file + " is missing, or is not a readable text file of at most 16 MB in UTF-8"));
            return new Scalar(text, origin, Set.of(Node.Mark.SECRET));
        } catch (InvalidPathException e) {
            throw new SettingsException(origin, "${file:...} does not hold a path");
        }
    }

    private Scalar key(String target, Origin origin) {
        String[] parts = target.split("/", 2);
        if (parts.length < 2) {
            throw new SettingsException(origin, "${ref:" + target + "} must have the form ${ref:PID/KEY}");
        }
        pids.add(parts[0]);
        Map<String, Setting> keys = targets.computeIfAbsent(parts[0], this::keys);
        Setting setting = keys.getOrDefault(parts[1], keys.get(Keys.normal(parts[1])));
        if (setting == null) {
            throw new SettingsException(origin, "${ref:" + target + "} names a key that is not set");
        }
        Scalar value = resolved.get(setting);
        if (value == null) {
            if (trail.contains(target) || trail.size() >= DEEPEST) {
                String fault = trail.contains(target) ? "form a cycle: " : "go more than " + DEEPEST + " deep: ";
                throw new SettingsException(
                        origin, "the references " + fault + String.join(" -> ", trail) + " -> " + target);
            }
            if (setting.list()
                    && !Scalars.split(String.join(", ", setting.texts())).equals(setting.texts())) {
                throw new SettingsException(
                        origin,
                        "${ref:" + target + "} names a list whose items cannot be joined with commas; write them here");
            }
            trail.add(target);
            Set<Node.Mark> marks = setting.secret() ? Set.of(Node.Mark.SECRET) : Set.of();
            value = scalar(new Scalar(String.join(", ", setting.texts()), setting.origin(), marks));
            trail.remove(trail.size() - 1);
            resolved.put(setting, value);
        }
        return value;
    }

    private Map<String, Setting> keys(String pid) {
        Map<String, Setting> flat = Flat.of(unexpanded.apply(pid), new ArrayList<>(), new ArrayList<>());
        Map<String, Setting> keys = new HashMap<>(flat);
        flat.forEach((key, setting) -> keys.putIfAbsent(Keys.normal(key), setting));
        return keys;
    }
}
