package dev.graft.store.revision;

import dev.graft.settings.json.Json;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.tree.Setting;
import dev.graft.store.disk.Sha256;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What a bundle last wrote for one key through Config Admin. No revision holds it. It is in force until an operator
 * has a later word on the key.
 *
 * @param stamp the microsecond in which it was written, which no other write has
 * @param writer the bundle's symbolic name; empty for a write that 1.0.0 stored
 * @param over the fingerprints of what operators supplied for the key: one, or two while a change was under way
 * @param exact whether the bundle tells the key from another that only looks like it
 */
public record Write(Assignment value, long stamp, String writer, Set<String> over, boolean exact) {
    /** What a default lies over: no value. It rests while operators supply one, and is never beaten. */
    public static final Set<String> DEFAULT = Set.of("", "default");

    private static final int FINGERPRINT_DIGITS = 16;

    public String key() {
        return value.key();
    }

    public boolean isDefault() {
        return over.equals(DEFAULT);
    }

    public Instant time() {
        return Instant.EPOCH.plus(stamp, ChronoUnit.MICROS);
    }

    /** Tells whether operators supply for its key what they did when it was written. */
    public boolean liesOver(Optional<Map<String, Setting>> supplied) {
        return over.contains(fingerprint(supplied, key(), exact));
    }

    /** Tells whether an operator who names a key means this one. A word on any key is one on the whole. */
    boolean isNamedBy(String other) {
        return key().equals(Assignment.WHOLE) || (exact ? key().equalsIgnoreCase(other) : value.sets(other));
    }

    /** Returns a hash of what each layer supplies for a key; empty if none does. The values may be secrets. */
    public static String fingerprint(Optional<Map<String, Setting>> supplied, String key, boolean exact) {
        if (supplied.isEmpty()) {
            return "";
        }
        Map<String, Setting> flat = supplied.get();
        if (key.equals(Assignment.WHOLE)) {
            return hash(new TreeMap<>(flat)
                    .values().stream()
                            .map(one -> List.of(one.key(), layers(one)))
                            .toList());
        }
        Setting setting = Effective.find(flat, key);
        return setting == null || (exact && !setting.key().equalsIgnoreCase(key)) ? "" : hash(layers(setting));
    }

    private static List<Object> layers(Setting setting) {
        return Stream.concat(Stream.of(setting), setting.overridden().stream())
                .map(Setting::value)
                .toList();
    }

    private static String hash(List<?> values) {
        return Sha256.of(Json.write(values)).substring(0, FINGERPRINT_DIGITS);
    }
}
