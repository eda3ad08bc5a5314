package dev.graft.settings.tree;

import static java.util.stream.Collectors.toMap;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The types that Config Admin holds, by their names in Java: {@code Integer}, {@code int[]}, and {@code Integer...} for a
 * collection.
 */
public final class ValueTypes {
    private static final Map<String, Class<?>> ITEMS = Stream.of(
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
                    double.class)
            .collect(toMap(Class::getSimpleName, type -> type));

    private ValueTypes() {}

    public static boolean isItem(String name) {
        return ITEMS.containsKey(name);
    }

    public static boolean isList(String type) {
        return type.endsWith("[]") || type.endsWith("...");
    }

    private static String item(String type) {
        return type.replaceAll("\\W", "");
    }

    /** Returns the object for a bundle. A type that is not known gives strings. */
    public static Object value(List<String> texts, String type) {
        String item = item(type);
        List<Object> items = texts.stream().map(text -> parse(text, item)).toList();
        if (!type.endsWith("[]")) {
            return isList(type) ? new ArrayList<>(items) : items.get(0);
        }
        Object array = Array.newInstance(ITEMS.getOrDefault(item, String.class), items.size());
        for (int i = 0; i < items.size(); i++) {
            Array.set(array, i, items.get(i));
        }
        return array;
    }

    private static Object parse(String text, String item) {
        return switch (item) {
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

    /** Returns what a key's texts must be to have a type, if they are not. */
    public static Optional<String> misfit(String key, List<String> texts, String type) {
        String item = item(type);
        String wanted =
                switch (item) {
                    case "Boolean", "boolean" -> "true or false";
                    case "Character", "char" -> "one character";
                    case "Float", "float", "Double", "double" -> "a number in its range";
                    default -> "a whole number in its range";
                };
        return texts.stream().allMatch(text -> fits(text, item))
                ? Optional.empty()
                : Optional.of("\"%s\" has the type %s, and so must be %s".formatted(key, item, wanted));
    }

    private static boolean fits(String text, String item) {
        try {
            Object value = text.isEmpty() && item.matches("(?i)char.*") ? "?" : parse(text, item);
            return value instanceof Number number
                    ? !Double.isInfinite(number.doubleValue()) || text.endsWith("Infinity")
                    : value.toString().equalsIgnoreCase(text);
        } catch (NumberFormatException e) {
            return false;
        }
    }
}
