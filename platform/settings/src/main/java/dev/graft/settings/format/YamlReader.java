package dev.graft.settings.format;

import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Mark;
import dev.graft.settings.tree.Node.Nothing;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;

/** Builds the tree of a YAML file. It works from events, so that a limit stops it before the rest is read. */
final class YamlReader {
    private static final int MAX_LEVELS = 100;

    private static final int MAX_ALIASED_NODES = 1_000_000;
    // Without a weight for length, aliases of one long scalar could stand for terabytes.
    private static final int CHARS_PER_NODE = 64;

    private static final String STANDARD = "tag:yaml.org,2002:";
    private static final Set<String> STANDARD_TAGS = Set.of(
            "str",
            "int",
            "float",
            "bool",
            "null",
            "binary",
            "timestamp",
            "merge",
            "map",
            "seq",
            "set",
            "omap",
            "pairs");
    private static final Set<String> NULLS = Set.of("", "~", "null");

    /**
     * A node, measured as if its aliases were written out.
     *
     * @param text what it says as a key; null for a list or map
     */
    private record Built(Node node, @Nullable String text, long size, int levels) {}

    private final YamlEvents events;
    private final Findings findings;
    private final Map<String, NodeEvent> anchors = new HashMap<>();
    private final Map<NodeEvent, Built> finished = new HashMap<>();
    private long aliasedNodes;

    private YamlReader(String text, Findings findings) {
        this.events = new YamlEvents(text, findings);
        this.findings = findings;
    }

    /** Returns its documents that are not empty, or else one that is. */
    static List<Mapping> read(String text, Findings findings) {
        return new YamlReader(text, findings).documents();
    }

    private List<Mapping> documents() {
        List<Mapping> documents = new ArrayList<>();
        for (Event event = events.next(); event.getEventId() != Event.ID.StreamEnd; event = events.next()) {
            if (event.getEventId() != Event.ID.DocumentStart) {
                continue;
            }
            Event first = events.next();
            if (first instanceof ScalarEvent scalar && isNull(scalar)) {
                continue;
            }
            findings.countDocument(YamlEvents.lineOf(event), documents.size());
            anchors.clear();
            if (!(node(first, 0).node() instanceof Mapping mapping)) {
                throw findings.fatal(
                        YamlEvents.lineOf(first),
                        "the top level is not a mapping; write \"key: value\" lines, with a space after each colon");
            }
            documents.add(new Mapping(mapping.entries(), findings.at(0)));
        }
        return documents.isEmpty() ? List.of(new Mapping(List.of(), findings.at(0))) : documents;
    }

    private Built node(Event event, int depth) {
        Origin origin = findings.at(YamlEvents.lineOf(event));
        if (event instanceof AliasEvent alias) {
            return alias(alias, origin, depth);
        }
        NodeEvent start = (NodeEvent) event;
        start.getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), start));
        Built built;
        if (event instanceof ScalarEvent scalar) {
            built = scalar(scalar, origin);
        } else {
            checkLevels(depth + 1, origin);
            ((CollectionStartEvent) event).getTag().ifPresent(tag -> checkTag(tag, origin));
            built = event instanceof MappingStartEvent ? mapping(origin, depth + 1) : sequence(origin, depth + 1);
        }
        start.getAnchor().ifPresent(anchor -> finished.put(start, built));
        return built;
    }

    private Built alias(AliasEvent event, Origin origin, int depth) {
        NodeEvent anchor = anchors.get(event.getAlias().getValue());
        Built target = finished.get(anchor);
        if (target == null) {
            throw findings.fatal(
                    origin.line(),
                    anchor == null
                            ? "the alias has no anchor above it; define one, or quote a value that starts with \"*\""
                            : "the alias stands inside its own anchor, so it would never end; move it out");
        }
        checkLevels(depth + target.levels(), origin);
        aliasedNodes += target.size();
        if (aliasedNodes > MAX_ALIASED_NODES) {
            throw findings.fatal(
                    origin.line(),
                    "aliases expand to more than " + MAX_ALIASED_NODES + " nodes; use fewer or smaller ones");
        }
        return target;
    }

    private Built scalar(ScalarEvent event, Origin origin) {
        event.getTag().ifPresent(tag -> checkTag(tag, origin));
        String text = event.getValue();
        if (event.isPlain() && YamlEvents.misusesNoBreakSpace(text)) {
            findings.error(origin.line(), YamlEvents.NO_BREAK_SPACE);
        }
        if (text.isEmpty() && isNull(event) && event.getAnchor().isPresent()) {
            findings.warn(
                    origin.line(), "an anchor with no value was read as null; quote a value that starts with \"&\"");
        }
        String comment = event.isPlain() ? events.commentAfter(event) : "";
        if (text.isEmpty() && comment.matches("#[^\\s#]")) {
            findings.warn(
                    origin.line(),
                    "what follows the colon is a comment, so the value is null; quote a value that starts with \"#\"");
        }
        Set<Mark> marks = event.isSQuoted() || event.isDQuoted()
                ? Set.of(Mark.QUOTED)
                : comment.isEmpty() ? Set.of() : Set.of(Mark.COMMENT_CUT);
        Node node = isNull(event) ? new Nothing(origin) : new Scalar(text, origin, marks);
        return new Built(node, text, 1L + text.length() / CHARS_PER_NODE, 0);
    }

    private Built sequence(Origin origin, int depth) {
        List<Node> items = new ArrayList<>();
        long size = 1;
        int levels = 0;
        for (Event event = events.next(); event.getEventId() != Event.ID.SequenceEnd; event = events.next()) {
            findings.count(YamlEvents.lineOf(event));
            Built item = node(event, depth);
            items.add(item.node());
            size += item.size();
            levels = Math.max(levels, item.levels());
        }
        return new Built(new Sequence(List.copyOf(items), origin), null, size, levels + 1);
    }

    private Built mapping(Origin origin, int depth) {
        Map<String, Entry> entries = new LinkedHashMap<>();
        Map<String, Integer> ownLines = new HashMap<>();
        long size = 1;
        int levels = 0;
        for (Event event = events.next(); event.getEventId() != Event.ID.MappingEnd; event = events.next()) {
            int line = YamlEvents.lineOf(event);
            findings.count(line);
            Built key = node(event, depth);
            Built value = node(events.next(), depth);
            size += key.size() + value.size();
            String name = key.text();
            if (name == null) {
                findings.error(
                        line, "a list or map is used as a key; use text, and quote a value that starts with \"{{\"");
                continue;
            }
            Integer earlier = ownLines.putIfAbsent(name, line);
            if (earlier != null) {
                findings.error(
                        line,
                        "duplicate key, already set on line " + earlier
                                + "; remove one, or write the values as a list");
            }
            if (isMerge(event)) {
                merge(value.node(), entries, line);
                levels = Math.max(levels, value.levels() - (value.node() instanceof Sequence ? 2 : 1));
            } else {
                entries.put(name, new Entry(name, value.node(), findings.at(line), null));
                levels = Math.max(levels, value.levels());
            }
        }
        return new Built(new Mapping(List.copyOf(entries.values()), origin), null, size, levels + 1);
    }

    private void merge(Node value, Map<String, Entry> entries, int line) {
        for (Node source : value instanceof Sequence sequence ? sequence.items() : List.of(value)) {
            if (!(source instanceof Mapping mapping)) {
                findings.error(
                        line, "\"<<\" merges only mappings; give it the alias of one, or a list of such aliases");
                return;
            }
            mapping.entries().forEach(entry -> entries.putIfAbsent(entry.key(), entry));
        }
    }

    private static boolean isMerge(Event key) {
        return key instanceof ScalarEvent scalar && resolvesTo("merge", Set.of("<<"), scalar);
    }

    private static boolean isNull(ScalarEvent scalar) {
        return resolvesTo("null", NULLS, scalar);
    }

    private static boolean resolvesTo(String type, Set<String> spellings, ScalarEvent scalar) {
        return scalar.getTag()
                .map(tag -> tag.equals(STANDARD + type))
                .orElseGet(() -> scalar.isPlain() && spellings.contains(scalar.getValue()));
    }

    private void checkTag(String tag, Origin origin) {
        if (!tag.equals("!")
                && !(tag.startsWith(STANDARD) && STANDARD_TAGS.contains(tag.substring(STANDARD.length())))) {
            findings.error(
                    origin.line(),
                    "a custom tag is not supported; quote a value that starts with \"!\", or bring one in with ${env:NAME} or ${file:PATH}");
        }
    }

    private void checkLevels(int levels, Origin origin) {
        if (levels > MAX_LEVELS) {
            throw findings.fatal(
                    origin.line(), "settings are nested more than " + MAX_LEVELS + " levels deep; flatten them");
        }
    }
}
