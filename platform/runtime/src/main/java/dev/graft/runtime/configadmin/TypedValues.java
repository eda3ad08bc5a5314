package dev.graft.runtime.configadmin;

import static java.util.stream.Collectors.joining;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.ValueTypes;
import dev.graft.store.disk.Sha256;
import java.lang.reflect.Array;
import java.util.Collection;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ConfigurationAdmin;

/** Keeps the type of what a bundle writes through Config Admin, since it may cast the value when it gets it back. */
public final class TypedValues {

    // Felix hands a configuration's attributes to its persistence among the values.
    static final String CHANGE_COUNT = ":org.apache.felix.configadmin.revision:";
    static final String READ_ONLY = ":org.apache.felix.configadmin.locked:";

    private static final List<String> AUTOMATIC = List.of(
            Constants.SERVICE_PID,
            ConfigurationAdmin.SERVICE_FACTORYPID,
            ConfigurationAdmin.SERVICE_BUNDLELOCATION,
            CHANGE_COUNT,
            READ_ONLY);
    private static final int DIGEST_DIGITS = 16;

    private TypedValues() {}

    public static Assignment encode(String key, @Nullable Object value) {
        List<?> items;
        String type;
        if (value == null) {
            items = List.of();
            type = Assignment.REMOVED;
        } else if (value.getClass().isArray()) {
            items = IntStream.range(0, Array.getLength(value))
                    .mapToObj(i -> Array.get(value, i))
                    .toList();
            if (items.stream().anyMatch(Objects::isNull)) {
                throw new IllegalArgumentException("the array of \"" + key + "\" holds null, which cannot be stored");
            }
            type = value.getClass().getSimpleName();
        } else if (value instanceof Collection<?> collection) {
            items = List.copyOf(collection);
            type = (items.isEmpty() ? "String" : items.get(0).getClass().getSimpleName()) + "...";
        } else {
            items = List.of(value);
            type = value.getClass().getSimpleName();
        }
        return new Assignment(key, items.stream().map(String::valueOf).toList(), type, "");
    }

    /** Returns a hash of the values; empty for none. */
    public static String digest(@Nullable Map<String, Object> values) {
        return values == null
                ? ""
                : Sha256.of(encode(values).stream()
                                .flatMap(one -> Stream.concat(
                                        Stream.of(
                                                one.key(),
                                                one.type() + one.texts().size()),
                                        one.texts().stream()))
                                .map(text -> text.length() + ":" + text)
                                .collect(joining()))
                        .substring(0, DIGEST_DIGITS);
    }

    private static List<Assignment> encode(Map<String, Object> values) {
        return new TreeMap<>(values)
                .entrySet().stream()
                        .map(entry -> encode(entry.getKey(), entry.getValue()))
                        .toList();
    }

    /** Returns a dictionary's values without those that Config Admin adds. Their keys' case does not matter. */
    public static Map<String, Object> of(Dictionary<String, ?> properties) {
        Map<String, Object> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        values.putAll(FrameworkUtil.asMap(properties));
        AUTOMATIC.forEach(values::remove);
        return values;
    }

    /** Returns operators' settings as Config Admin holds them: in their types, or else as strings and arrays of those. */
    static Map<String, Object> of(Collection<Setting> settings) {
        Map<String, Object> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        settings.forEach(setting -> values.put(
                setting.key(),
                !setting.type().isEmpty()
                        ? ValueTypes.value(setting.texts(), setting.type())
                        : setting.list() ? setting.texts().toArray(String[]::new) : setting.value()));
        AUTOMATIC.forEach(values::remove);
        return values;
    }

    static Object decode(Assignment assignment) {
        return ValueTypes.value(assignment.texts(), assignment.type());
    }
}
