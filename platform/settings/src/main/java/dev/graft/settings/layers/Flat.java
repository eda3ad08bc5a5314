package dev.graft.settings.layers;

import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Nothing;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.ValueTypes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Flattens layers into the dotted keys that Config Admin holds. */
public final class Flat {
    private static final int DEEPEST = 100;

    private final Map<String, Setting> layer = new LinkedHashMap<>();
    private final Map<String, List<Node>> written = new LinkedHashMap<>();
    private final Set<String> replaced = new HashSet<>();
    private final Set<String> emptied = new HashSet<>();

    private Flat() {}

    /** Returns the keys of all layers, spelled as the lowest spells them. Keys that collide become problems. */
    public static Map<String, Setting> of(List<Mapping> layers, List<Problem> problems, List<Problem> warnings) {
        Map<String, Setting> merged = new LinkedHashMap<>();
        for (Mapping mapping : layers) {
            Flat flat = new Flat();
            flat.add("", mapping);
            flat.gather(problems, warnings);
            flat.overlay(merged);
        }
        return merged;
    }

    private void add(String key, Node node) {
        if (node instanceof Mapping mapping) {
            Map<String, List<Node>> repeats = new LinkedHashMap<>();
            mapping.entries()
                    .forEach(entry -> repeats.computeIfAbsent(entry.key(), absent -> new ArrayList<>())
                            .add(entry.value()));
            repeats.forEach((name, values) -> add(
                    Keys.join(key, name),
                    values.size() == 1
                            ? values.get(0)
                            : new Sequence(values, values.get(0).origin())));
        } else if (node instanceof Sequence list
                && list.items().stream().anyMatch(item -> item instanceof Mapping || item instanceof Sequence)) {
            replaced.add(Keys.normal(key));
            for (int i = 0; i < list.items().size(); i++) {
                add(key + "." + i, list.items().get(i));
            }
        } else if (node instanceof Nothing nothing) {
            replaced.add(Keys.normal(key));
            if (nothing.deep()) {
                emptied.add(Keys.normal(key));
            }
        } else {
            written.computeIfAbsent(key, absent -> new ArrayList<>()).add(node);
        }
    }

    private void gather(List<Problem> problems, List<Problem> warnings) {
        Map<String, Setting> byCase = new HashMap<>();
        written.forEach((key, nodes) -> {
            Node first = nodes.get(0);
            if (first instanceof Sequence) {
                replaced.add(Keys.normal(key));
            }
            List<Node> items = nodes.stream()
                    .flatMap(node -> node instanceof Sequence list ? list.items().stream() : Stream.of(node))
                    .toList();
            List<String> texts = items.stream()
                    .map(item -> item instanceof Scalar scalar ? scalar.text() : item instanceof Flag ? "true" : "")
                    .toList();
            boolean secret = Masking.namedSecret(key) || marked(items, Node.Mark.SECRET);
            boolean list = first instanceof Sequence || texts.size() != 1;
            String type = nodes.size() > 1
                    ? ""
                    : first instanceof Scalar scalar ? scalar.type() : first instanceof Sequence all ? all.type() : "";
            Optional<String> misfit = type.isEmpty() ? Optional.empty() : ValueTypes.misfit(key, texts, type);
            misfit.ifPresent(cause -> problems.add(new Problem(first.origin(), cause)));
            Setting setting =
                    new Setting(key, texts, list, first.origin(), secret, List.of(), misfit.isEmpty() ? type : "");
            Setting other = byCase.putIfAbsent(key.toLowerCase(Locale.ROOT), setting);
            if (key.isEmpty()) {
                problems.add(new Problem(first.origin(), "a key cannot be empty"));
            } else if (key.chars().filter(c -> c == '.').count() >= DEEPEST) {
                problems.add(new Problem(first.origin(), "a key is nested more than " + DEEPEST + " levels deep"));
            } else if (other != null) {
                problems.add(new Problem(
                        first.origin(),
                        "\"%s\" differs only in case from \"%s\" (%s); keep one"
                                .formatted(key, other.key(), other.origin())));
            } else {
                layer.put(key, setting);
            }
            if (secret && marked(items, Node.Mark.COMMENT_CUT)) {
                warnings.add(Masking.commentCut(key, first.origin()));
            }
        });
    }

    private void overlay(Map<String, Setting> merged) {
        Map<String, Setting> lower = new HashMap<>();
        merged.values().forEach(setting -> lower.put(Keys.normal(setting.key()), setting));
        Map<String, Setting> next = new LinkedHashMap<>();
        for (Setting setting : layer.values()) {
            Setting below = merged.getOrDefault(setting.key(), lower.get(Keys.normal(setting.key())));
            boolean overrides = below != null
                    && (below.key().equals(setting.key())
                            || (!layer.containsKey(below.key()) && !next.containsKey(below.key())));
            Setting result = below != null && overrides ? setting.over(below) : setting;
            next.put(result.key(), result);
        }
        if (!replaced.isEmpty()) {
            merged.keySet().removeIf(key -> !next.containsKey(key) && isReplaced(Keys.normal(key)));
        }
        merged.putAll(next);
    }

    /** A list takes the place of the same key and of the numbered items below it; a null, of all below it. */
    private boolean isReplaced(String key) {
        for (int dot = key.indexOf('.'); dot >= 0; dot = key.indexOf('.', dot + 1)) {
            String above = key.substring(0, dot);
            if (emptied.contains(above)
                    || (replaced.contains(above)
                            && Keys.isIndex(key.substring(dot + 1).split("\\.", 2)[0]))) {
                return true;
            }
        }
        return replaced.contains(key);
    }

    private static boolean marked(List<Node> nodes, Node.Mark mark) {
        return nodes.stream()
                .anyMatch(
                        node -> node instanceof Scalar scalar && scalar.marks().contains(mark));
    }
}
