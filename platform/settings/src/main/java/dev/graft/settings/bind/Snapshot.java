package dev.graft.settings.bind;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.shape.Field;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Passwords;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A bound record written out as settings that bind to it again, from any folder and whatever other settings say. */
public final class Snapshot {
    private final Bound bound;
    private final List<String> omitted = new ArrayList<>();
    private final Map<String, Object> settings;

    public Snapshot(Shape.Group shape, Bound bound) {
        this.bound = bound;
        this.settings = group(shape, requireNonNull(bound.value()), "");
    }

    /** Returns maps, lists and strings. */
    public Map<String, Object> settings() {
        return settings;
    }

    /** Returns the keys that are left out because they are secret. */
    public List<String> omitted() {
        return omitted;
    }

    private Map<String, Object> group(Shape.Group shape, Object record, String path) {
        Map<String, Object> keys = new LinkedHashMap<>();
        RecordComponent[] components = shape.type().getRecordComponents();
        for (int i = 0; i < components.length; i++) {
            Field field = shape.fields().get(i);
            String key = Keys.join(path, field.key());
            Object value = read(components[i], record);
            if (Optional.empty().equals(value)) {
                // An empty text turns an optional value off that would otherwise take its default.
                if (field.fallback() != null) {
                    keys.put(field.key(), "");
                }
            } else if (field.secret()) {
                omitted.add(key);
            } else {
                write(field.shape(), value, key).ifPresent(written -> keys.put(field.key(), written));
            }
        }
        return keys;
    }

    private Optional<Object> write(Shape shape, @Nullable Object value, String key) {
        if (value == null || value instanceof Optional<?>) {
            return value == null
                    ? Optional.empty()
                    : ((Optional<?>) value).flatMap(content -> write(shape.present(), content, key));
        } else if (shape instanceof Shape.Group group) {
            return Optional.of(group(group, value, key));
        } else if (shape instanceof Shape.Choice) {
            return Optional.ofNullable(bound.chosen().get(value)).map(chosen -> strategy(chosen, key));
        } else if (shape instanceof Shape.Many many) {
            return list(many.item(), (Collection<?>) value, key);
        } else if (shape instanceof Shape.Table table) {
            Map<String, Object> entries = new LinkedHashMap<>();
            ((Map<?, ?>) value)
                    .forEach((name, item) -> write(table.value(), item, key + "." + name)
                            .ifPresent(written -> entries.put(name.toString(), written)));
            return Optional.of(entries);
        }
        String text = value instanceof Enum<?> constant ? constant.name() : value.toString();
        if (isSecret(key) || !Passwords.in(text).isEmpty()) {
            omitted.add(key);
            return Optional.empty();
        }
        return Optional.of(text);
    }

    private Optional<Object> list(Shape item, Collection<?> values, String key) {
        if (isSecret(key)
                || (item instanceof Shape.Value
                        && values.stream()
                                .anyMatch(
                                        value -> !Passwords.in(value.toString()).isEmpty()))) {
            omitted.add(key);
            return Optional.empty();
        }
        List<Object> items = new ArrayList<>();
        values.forEach(value -> write(item, value, key + "." + items.size()).ifPresent(items::add));
        return Optional.of(items);
    }

    private Object strategy(Bound.Chosen chosen, String key) {
        String name = chosen.provider().name();
        Map<String, Object> section = new LinkedHashMap<>(Map.of(Shape.Choice.USE, name));
        Map<String, Object> parameters = group(chosen.provider().parameters(), chosen.parameters(), key + "." + name);
        if (!parameters.isEmpty()) {
            section.put(name, parameters);
        }
        return section;
    }

    private boolean isSecret(String key) {
        return Masking.namedSecret(key) || bound.report().isSecret(key);
    }

    static @Nullable Object read(RecordComponent component, Object record) {
        try {
            Method accessor = component.getAccessor();
            accessor.setAccessible(true);
            return accessor.invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(component + " cannot be read", e);
        }
    }
}
