package dev.graft.settings.shape;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads type arguments from a class's generic signature. */
public final class Signatures {
    private Signatures() {}

    /** Returns the classes that a class gives a generic interface, or nothing if its signature leaves one open. */
    public static List<Class<?>> arguments(Class<?> implementation, Class<?> generic) {
        List<Class<?>> classes = new ArrayList<>();
        for (Type argument : search(implementation, generic, Map.of())) {
            Class<?> raw = raw(argument);
            if (raw == null) {
                return List.of();
            }
            classes.add(raw);
        }
        return classes;
    }

    private static List<Type> search(Type type, Class<?> generic, Map<Type, Type> outer) {
        Class<?> raw = raw(type);
        if (raw == null || !generic.isAssignableFrom(raw)) {
            return List.of();
        }
        Map<Type, Type> known = new LinkedHashMap<>();
        if (type instanceof ParameterizedType parameterized) {
            Type[] actual = parameterized.getActualTypeArguments();
            for (int i = 0; i < actual.length; i++) {
                known.put(raw.getTypeParameters()[i], outer.getOrDefault(actual[i], actual[i]));
            }
        }
        if (raw == generic) {
            return List.copyOf(known.values());
        }
        return Stream.concat(Stream.ofNullable(raw.getGenericSuperclass()), Stream.of(raw.getGenericInterfaces()))
                .map(parent -> search(parent, generic, known))
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    static @Nullable Class<?> raw(Type type) {
        if (type instanceof ParameterizedType parameterized) {
            return raw(parameterized.getRawType());
        }
        return type instanceof Class<?> plain ? plain : null;
    }
}
