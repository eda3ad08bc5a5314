package dev.graft.settings.shape;

import dev.graft.api.Alias;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.api.Secret;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a record's shape from its class, and tells the author everything that keeps it from being bound. */
public final class Shapes {
    private static final Set<String> RESERVED = Set.of("help", "json", "url", "profile", "settings", "sweep", "save");

    private final List<String> problems = new ArrayList<>();
    private final Set<Class<?>> enclosing = new HashSet<>();

    private Shapes() {}

    /**
     * Reads a record.
     *
     * @param command whether it holds a command's options, whose keys are also flags
     * @throws IllegalArgumentException with one line for each problem
     */
    public static Shape.Group of(Class<? extends Record> type, boolean command) {
        Shapes shapes = new Shapes();
        Shape.Group group = shapes.group(type);
        if (command) {
            shapes.checkFlags(group);
        }
        if (!shapes.problems.isEmpty()) {
            throw new IllegalArgumentException(String.join("\n", shapes.problems));
        }
        return group;
    }

    private Shape.Group group(Class<? extends Record> type) {
        enclosing.add(type);
        RecordComponent[] components = type.getRecordComponents();
        List<Field> fields = new ArrayList<>();
        Map<String, Field> names = new HashMap<>();
        for (RecordComponent component : components) {
            try {
                Field field = field(component);
                fields.add(field);
                for (String name : names(field)) {
                    require(!names.containsKey(Keys.normal(name)), "the name \"" + name + "\" is taken twice");
                    require(name.matches("[^.=]+"), "an @Alias cannot be empty or hold \".\" or \"=\"");
                }
                names(field).forEach(name -> names.put(Keys.normal(name), field));
            } catch (IllegalArgumentException e) {
                problems.add(type.getSimpleName() + "." + component.getName() + ": " + e.getMessage());
            }
        }
        enclosing.remove(type);
        try {
            Constructor<? extends Record> constructor = type.getDeclaredConstructor(
                    Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return new Shape.Group(constructor, List.copyOf(fields), Map.copyOf(names));
        } catch (NoSuchMethodException | InaccessibleObjectException e) {
            throw new IllegalArgumentException(type.getSimpleName() + " has no constructor that Graft may call", e);
        }
    }

    private Field field(RecordComponent component) {
        Default fallback = component.getAnnotation(Default.class);
        Alias alias = component.getAnnotation(Alias.class);
        Help help = component.getAnnotation(Help.class);
        Range range = component.getAnnotation(Range.class);
        Field field = new Field(
                Keys.of(component.getName()),
                alias == null ? List.of() : List.of(alias.value()),
                shape(component.getGenericType()),
                fallback == null ? null : fallback.value(),
                help == null ? "" : help.value(),
                component.getDeclaringRecord(),
                range == null ? Bounds.NONE : new Bounds(range.min(), range.max()),
                component.isAnnotationPresent(Positional.class),
                component.isAnnotationPresent(Secret.class));
        Shape leaf = leaf(field.shape());
        if (range != null) {
            require(range.min() <= range.max(), "its @Range is empty");
            require(
                    leaf instanceof Shape.Value value && Scalars.isMeasured(value.type()),
                    "@Range fits only numbers and durations");
        }
        if (fallback != null) {
            require(!(leaf instanceof Shape.Group), "put @Default on the components of the nested record");
            checkDefault(field, fallback.value());
        }
        return field;
    }

    private static void checkDefault(Field field, String text) {
        Shape shape = field.shape().present();
        if ((shape instanceof Shape.Many many ? many.item() : shape) instanceof Shape.Value value) {
            boolean several = shape instanceof Shape.Many || (text.isEmpty() && field.shape() instanceof Shape.Maybe);
            for (String item : several ? Scalars.split(text) : List.of(text)) {
                try {
                    Scalars.convert(item, value.type(), field.bounds(), Path.of(""));
                } catch (Scalars.Unfit e) {
                    throw new IllegalArgumentException(
                            "its @Default " + e.explain(item, field.secret() || Masking.namedSecret(field.key())), e);
                }
            }
        }
    }

    private Shape shape(Type type) {
        Class<?> raw = Signatures.raw(type);
        if (raw == null) {
            throw new IllegalArgumentException("the type " + type.getTypeName() + " must be a plain class");
        }
        if (Scalars.isScalar(raw)) {
            return new Shape.Value(raw);
        }
        if (raw.isRecord()) {
            require(!enclosing.contains(raw), "a record cannot contain itself; nest through a strategy instead");
            return group(raw.asSubclass(Record.class));
        }
        if (raw == Optional.class || raw == List.class || raw == Set.class || raw == Map.class) {
            require(type instanceof ParameterizedType, raw.getSimpleName() + " needs its type arguments");
            Type[] arguments = ((ParameterizedType) type).getActualTypeArguments();
            if (raw == Map.class) {
                require(arguments[0] == String.class, "the keys of a Map must be String");
                return new Shape.Table(shape(arguments[1]));
            }
            Shape content = shape(arguments[0]);
            return raw == Optional.class ? new Shape.Maybe(content) : new Shape.Many(content, raw == Set.class);
        }
        require(
                raw.isInterface() && !isCollection(raw),
                raw.getSimpleName() + " cannot be read from settings; use a primitive, String, an enum, Duration, Path,"
                        + " URI, BigDecimal, BigInteger, LocalDate, LocalTime, LocalDateTime, OffsetDateTime, Instant,"
                        + " ZoneId, UUID, Pattern, Optional, List, Set, Map, a record or an interface");
        return new Shape.Choice(raw);
    }

    private static boolean isCollection(Class<?> type) {
        return type.getPackageName().startsWith("java.util")
                && (Iterable.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type));
    }

    private void checkFlags(Shape.Group group) {
        boolean open = false;
        for (Field field : group.fields()) {
            String place = group.type().getSimpleName() + "." + field.key() + ": ";
            for (String name : names(field)) {
                if (RESERVED.contains(Keys.normal(name)) || Keys.of(name).startsWith("graft-")) {
                    problems.add(place + "the flag --" + name + " is Graft's own; choose another name");
                }
            }
            if (field.positional()) {
                if (open) {
                    problems.add(place + "no @Positional can follow one that is a list");
                }
                if (leaf(field.shape()) instanceof Shape.Group) {
                    problems.add(place + "a record cannot be @Positional");
                }
                open = field.shape().present() instanceof Shape.Many;
            }
        }
    }

    private static Shape leaf(Shape shape) {
        Shape present = shape.present();
        if (present instanceof Shape.Many many) {
            return leaf(many.item());
        }
        return present instanceof Shape.Table table ? leaf(table.value()) : present;
    }

    private static List<String> names(Field field) {
        return Stream.concat(Stream.of(field.key()), field.aliases().stream()).toList();
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
