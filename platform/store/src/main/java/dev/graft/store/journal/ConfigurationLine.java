package dev.graft.store.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Assignment;
import dev.graft.store.revision.Write;
import java.io.IOException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A stored configuration as one line of ASCII: a checksum, a space, and JSON. Each later release must read what this
 * one writes, so names here never change.
 */
final class ConfigurationLine {
    private static final int CHECKSUM_DIGITS = 8;

    private ConfigurationLine() {}

    static byte[] write(StoredConfiguration one) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("pid", one.pid());
        json.put("factoryPid", one.factoryPid());
        one.attributes().ifPresent(attributes -> {
            json.put("readOnly", attributes.readOnly());
            json.put("location", attributes.location());
            json.put("binding", attributes.binding());
        });
        json.put("changeCount", one.changeCount());
        json.put("digest", one.digest());
        json.put("writes", json(one.writes()));
        json.put("accepted", one.accepted().map(ConfigurationLine::json).orElse(null));
        json.values().removeIf(Objects::isNull);
        return seal(json);
    }

    private static List<?> json(List<Write> writes) {
        return writes.stream()
                .map(write -> Map.of(
                        "key", write.key(),
                        "type", write.value().type(),
                        "texts", write.value().texts(),
                        "stamp", write.stamp(),
                        "writer", write.writer(),
                        "over", write.over(),
                        "exact", write.exact()))
                .toList();
    }

    static byte[] seal(Map<String, ? extends @Nullable Object> json) {
        StringBuilder text = new StringBuilder();
        // Half a surrogate pair is a value like any other, and UTF-8 cannot hold it.
        for (char c : Json.write(json).toCharArray()) {
            if (c < 0x7f) {
                text.append(c);
            } else {
                text.append("\\u").append(HexFormat.of().toHexDigits(c));
            }
        }
        return (checksum(text.toString()) + " " + text + "\n").getBytes(US_ASCII);
    }

    /** Returns the JSON of a line without its end, or nothing if the line is damaged. */
    static Optional<JsonObject> open(String line) {
        String json = line.substring(Math.min(line.length(), CHECKSUM_DIGITS + 1));
        try {
            return line.startsWith(checksum(json) + " ")
                    ? Optional.of(Json.read(json.getBytes(US_ASCII)))
                    : Optional.empty();
        } catch (IOException notJson) {
            return Optional.empty();
        }
    }

    private static String checksum(String text) {
        CRC32 sum = new CRC32();
        sum.update(text.getBytes(ISO_8859_1));
        return HexFormat.of().toHexDigits((int) sum.getValue());
    }

    static StoredConfiguration read(JsonObject json) {
        Map<String, @Nullable Object> members = json.members();
        return new StoredConfiguration(
                json.text("pid"),
                (String) members.get("factoryPid"),
                Optional.ofNullable(members.get("readOnly"))
                        .map(present -> new StoredConfiguration.Attributes(
                                (String) members.get("location"),
                                (String) members.get("binding"),
                                json.flag("readOnly"))),
                json.number("changeCount"),
                json.text("digest"),
                writes(json.objects("writes")),
                Optional.ofNullable(members.get("accepted")).map(present -> writes(json.objects("accepted"))));
    }

    private static List<Write> writes(List<JsonObject> all) {
        return all.stream()
                .map(write -> new Write(
                        new Assignment(write.text("key"), write.texts("texts"), write.text("type"), ""),
                        write.number("stamp"),
                        write.text("writer"),
                        Set.copyOf(write.texts("over")),
                        write.flag("exact")))
                .toList();
    }
}
