package dev.graft.settings.json;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A JSON object with typed access. A member that is absent reads as empty; one of another type is refused. */
public record JsonObject(Map<String, @Nullable Object> members) {
    public String text(String key) {
        return member(key, String.class, "a string", "");
    }

    public long number(String key) {
        try {
            return member(key, BigDecimal.class, "a number", BigDecimal.ZERO).longValueExact();
        } catch (ArithmeticException e) {
            throw new IllegalArgumentException("\"" + key + "\" must be a whole number", e);
        }
    }

    public boolean flag(String key) {
        return member(key, Boolean.class, "true or false", false);
    }

    public List<String> texts(String key) {
        return items(key, item -> as(item, String.class, key, "a list of strings"));
    }

    public List<JsonObject> objects(String key) {
        return items(key, item -> of(as(item, Map.class, key, "a list of objects")));
    }

    public JsonObject object(String key) {
        return of(member(key, Map.class, "an object", Map.of()));
    }

    private <T> List<T> items(String key, Function<@Nullable Object, T> read) {
        List<?> items = member(key, List.class, "a list", List.of());
        return items.isEmpty() ? List.of() : items.stream().map(read).toList();
    }

    private <T> T member(String key, Class<T> type, String wanted, T absent) {
        Object value = members.get(key);
        return value == null ? absent : as(value, type, key, wanted);
    }

    private static <T> T as(@Nullable Object value, Class<T> type, String key, String wanted) {
        if (value == null || !type.isInstance(value)) {
            throw new IllegalArgumentException("\"" + key + "\" must be " + wanted);
        }
        return type.cast(value);
    }

    public static JsonObject of(Map<?, ?> map) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        map.forEach((key, value) -> members.put(key.toString(), value));
        return new JsonObject(members);
    }
}
