package dev.graft.fleet.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Slot;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Version;

/** The records as ZooKeeper holds them: JSON whose keys are the names of their components, with a format's number. */
public final class RecordJson {
    private static final int FORMAT = 1;
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

    private RecordJson() {}

    public static byte[] write(Record value) {
        return Json.write(Map.of("format", FORMAT, "value", withStoredNames(Json.members(value))))
                .getBytes(UTF_8);
    }

    /** Format 1 keeps the change of a rollout, and of its result, under the key {@code motion}. Its optional members are left out if unset. */
    private static Map<Object, @Nullable Object> withStoredNames(Map<?, ?> members) {
        Map<Object, @Nullable Object> stored = new LinkedHashMap<>();
        members.forEach((key, value) -> stored.put(
                key.equals("change") ? "motion" : key,
                key.equals("rollout") && value instanceof Map<?, ?> rollout ? withStoredNames(rollout) : value));
        stored.remove("restored", false);
        stored.remove("certificate", "");
        return stored;
    }

    /**
     * Reads a node's data.
     *
     * @throws IOException with the words that follow the node's path
     */
    public static <T> T read(byte[] data, Function<JsonObject, T> reader) throws IOException {
        long format;
        try {
            JsonObject node = Json.read(data);
            format = node.number("format");
            if (format <= FORMAT) {
                return reader.apply(node.object("value"));
            }
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            throw new IOException("is damaged: " + e.getMessage(), e);
        }
        throw new IOException("has the format " + format + ", which needs a newer Graft");
    }

    public static FleetState state(JsonObject json) {
        if (!HASH.matcher(json.text("key")).matches()) {
            throw new IllegalArgumentException("it has no key");
        }
        JsonObject rollout = json.object("rollout");
        return new FleetState(
                json.text("key"),
                release(json.object("live")),
                json.number("last"),
                rollout.members().isEmpty() ? null : rollout(rollout),
                json.flag("restored"));
    }

    public static FleetMemory memory(JsonObject json) {
        return new FleetMemory(
                json.text("fleet"),
                release(json.object("accepted")),
                json.number("last"),
                json.number("ended"),
                json.texts("keys"),
                json.text("trying"));
    }

    public static MemberReport report(JsonObject json) {
        JsonObject answer = json.object("answer");
        return new MemberReport(
                json.text("address"),
                json.text("certificate"),
                json.number("revision"),
                answer.members().isEmpty()
                        ? null
                        : new MemberReport.Answer(
                                answer.number("number"),
                                Rollout.Phase.valueOf(answer.text("phase")),
                                answer.text("refusal")),
                json.texts("faults"),
                json.texts("overrides"));
    }

    public static RolloutResult result(JsonObject json) {
        return new RolloutResult(
                change(json.object("motion")),
                RolloutResult.Outcome.valueOf(json.text("outcome")),
                json.text("reason"),
                (int) json.number("members"));
    }

    private static Rollout rollout(JsonObject json) {
        return new Rollout(
                change(json.object("motion")),
                Rollout.Phase.valueOf(json.text("phase")),
                json.text("leader"),
                json.text("canary"),
                json.text("upTo"),
                json.texts("batch"),
                json.text("reason"));
    }

    private static FleetChange change(JsonObject json) {
        JsonObject pace = json.object("pace");
        return new FleetChange(
                json.text("id"),
                release(json.object("release")),
                json.number("base"),
                Instant.parse(json.text("time")),
                json.text("verb"),
                json.text("token"),
                json.text("member"),
                json.text("summary"),
                new RolloutSettings(
                        (int) pace.number("batchPercent"),
                        Duration.parse(pace.text("soak")),
                        Duration.parse(pace.text("timeout")),
                        (int) pace.number("copies")),
                json.flag("dryRun"));
    }

    private static Release release(JsonObject json) {
        Release release = new Release(
                json.number("number"),
                map(json.object("plugins"), (plugins, id) -> plugin(plugins.object(id))),
                map(json.object("files"), JsonObject::text),
                map(json.object("broughtBy"), (links, id) -> Set.copyOf(links.texts(id))),
                map(json.object("maven"), JsonObject::text));
        // Hashes become the names of files.
        if (!release.hashes().stream().allMatch(HASH.asMatchPredicate())
                || release.files().keySet().stream()
                        .anyMatch(path -> Slot.of(path).isEmpty())) {
            throw new IllegalArgumentException("revision " + release.number() + " has a malformed hash or path");
        }
        return release;
    }

    private static Plugin plugin(JsonObject json) {
        return new Plugin(
                json.text("name"), Version.parseVersion(json.text("version")), json.text("sha"), json.flag("library"));
    }

    private static <V> Map<String, V> map(JsonObject json, BiFunction<JsonObject, String, V> value) {
        Map<String, V> map = new TreeMap<>();
        json.members().keySet().forEach(key -> map.put(key, value.apply(json, key)));
        return map;
    }
}
