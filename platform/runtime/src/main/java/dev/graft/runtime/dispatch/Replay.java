package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.routing.Reading;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Offer;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.bind.Snapshot;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.Trees;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What it takes to repeat a run: the record of one, and the reading of a settings file that holds such a record. */
final class Replay {
    static final String EVENT = "snapshot";

    /** The key of a saved file that holds all but its settings. */
    private static final String NOTES = "graft-run";

    private Replay() {}

    /** Returns the event that a client saves: the settings in full, with notes on the run under a key of their own. */
    static Map<String, Object> record(Offer command, Bound bound, long revision, Map<?, ?> outcome) {
        Snapshot snapshot = new Snapshot(command.parameters(), bound);
        Map<String, Object> notes = new LinkedHashMap<>();
        notes.put("command", command.name());
        notes.put("time", Instant.now().truncatedTo(ChronoUnit.SECONDS));
        notes.put("revision", revision);
        notes.put("plugins", plugins(command, bound));
        notes.put("omitted", snapshot.omitted());
        notes.put("result", Optional.ofNullable(outcome.get("result")));
        notes.put("output", String.valueOf(outcome.get("output")));
        return Map.of("type", EVENT, "settings", snapshot.settings(), "run", notes);
    }

    /** Returns the version and hash of each plugin whose code has a part in a call. */
    private static Map<String, Map<String, String>> plugins(Offer command, Bound bound) {
        Map<String, Map<String, String>> plugins = new TreeMap<>();
        Stream.concat(Stream.of(command), bound.providers().stream().map(Offer.class::cast))
                .flatMap(offer -> offer.owner().needs().stream())
                .map(Instance::plugin)
                .forEach(plugin -> plugins.put(
                        plugin.id(),
                        new TreeMap<>(Map.of("version", plugin.version().toString(), "sha256", plugin.sha()))));
        return plugins;
    }

    static Optional<JsonObject> notes(Request request) {
        JsonObject notes = null;
        for (Mapping layer : request.layers()) {
            for (Entry entry : layer.entries()) {
                if (entry.key().equals(NOTES) && entry.value() instanceof Mapping) {
                    notes = JsonObject.of((Map<?, ?>) requireNonNull(Trees.plain(entry.value())));
                }
            }
        }
        return Optional.ofNullable(notes);
    }

    static Mapping withoutNotes(Mapping layer) {
        return new Mapping(
                layer.entries().stream()
                        .filter(entry -> !entry.key().equals(NOTES))
                        .toList(),
                layer.origin());
    }

    /** Returns the only live settings that count below a saved run: the secrets that it left out. */
    static Mapping secrets(JsonObject notes, Reading reading, Origin origin) {
        List<String> omitted = notes.texts("omitted");
        List<Entry> entries = new ArrayList<>();
        for (Setting setting : reading.bound().report().settings()) {
            if (omitted.stream().anyMatch(key -> (setting.key() + ".").startsWith(key + "."))) {
                List<Node> texts = setting.texts().stream()
                        .<Node>map(text -> new Scalar(text, setting.origin(), Set.of(Node.Mark.SECRET)))
                        .toList();
                entries.add(new Entry(
                        setting.key(), setting.list() ? new Sequence(texts, setting.origin()) : texts.get(0)));
            }
        }
        return new Mapping(entries, origin);
    }

    /** Returns a warning for each plugin that is not the one which the saved run had. */
    static List<String> differences(JsonObject notes, Offer command, Bound bound) {
        Map<String, Map<String, String>> now = plugins(command, bound);
        JsonObject saved = notes.object("plugins");
        return saved.members().keySet().stream()
                .filter(id -> !saved.object(id)
                        .text("sha256")
                        .equals(now.getOrDefault(id, Map.of()).get("sha256")))
                .map(id -> "the saved run used another build of " + id + " ("
                        + saved.object(id).text("version") + "), so the result may differ")
                .toList();
    }
}
