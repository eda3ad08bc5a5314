package dev.graft.runtime.delivery;

import dev.graft.settings.layers.Assignment;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Keeps the type of what a bundle writes through Config Admin, since it may cast the value when it gets it back. */
public final class TypedValues {
    private static final List<Class<?>> TYPES = List.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            boolean.class,
            char.class,
            byte.class,
            short.class,
            int.class,
            long.class,
            float.class,
            double.class);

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

    static Object decode(Assignment assignment) {
        String name = assignment.type().replaceAll("\\W", "");
        Class<?> type = TYPES.stream()
                .filter(known -> known.getSimpleName().equals(name))
                .findFirst()
                .orElse(String.class);
        List<Object> items =
                assignment.texts().stream().map(text -> parse(text, name)).toList();
        if (!assignment.type().endsWith("[]")) {
            return assignment.isList() ? new ArrayList<>(items) : items.get(0);
        }
        Object array = Array.newInstance(type, items.size());
        for (int i = 0; i < items.size(); i++) {
            Array.set(array, i, items.get(i));
        }
        return array;
    }

    private static Object parse(String text, String type) {
        return switch (type) {
            case "Boolean", "boolean" -> Boolean.valueOf(text);
            case "Character", "char" -> text.charAt(0);
            case "Byte", "byte" -> Byte.valueOf(text);
            case "Short", "short" -> Short.valueOf(text);
            case "Integer", "int" -> Integer.valueOf(text);
            case "Long", "long" -> Long.valueOf(text);
            case "Float", "float" -> Float.valueOf(text);
            case "Double", "double" -> Double.valueOf(text);
            default -> text;
        };
    }
}
