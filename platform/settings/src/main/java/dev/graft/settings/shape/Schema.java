package dev.graft.settings.shape;

import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Passwords;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Describes records as JSON Schema, for editors and forms. Nothing is required in it, since any layer may give a value.
 * What only a form needs is in the annotations {@code x-required}, {@code x-alias-of} and {@code x-takes}.
 */
public final class Schema {
    private final Catalog catalog;
    private final Translator translator;
    private final Map<Class<?>, String> defined = new HashMap<>();
    private final Map<String, Object> definitions = new TreeMap<>();

    private Schema(Catalog catalog, Translator translator) {
        this.translator = translator;
        this.catalog = catalog;
    }

    /** Returns the schema of a PID that the given records share. */
    public static Map<String, Object> of(
            String title, List<Shape.Group> groups, Catalog catalog, Translator translator) {
        Schema schema = new Schema(catalog, translator);
        Map<String, Object> root = new LinkedHashMap<>();
        root.put("$schema", "https://json-schema.org/draft/2020-12/schema");
        root.put("title", title);
        root.putAll(schema.fields(
                groups.stream().flatMap(group -> group.fields().stream()).toList(), "", false));
        if (!schema.definitions.isEmpty()) {
            root.put("$defs", schema.definitions);
        }
        return root;
    }

    private Map<String, Object> fields(List<Field> fields, String parent, boolean withinSecret) {
        Map<String, Object> properties = new LinkedHashMap<>();
        for (Field field : fields) {
            String key = Keys.join(parent, field.key());
            boolean secret = withinSecret || field.secret();
            Map<String, Object> property = shape(field.shape(), field.bounds(), key, secret);
            if (!field.help().isEmpty()) {
                property.put("description", translator.help(field));
            }
            String fallback = field.fallback();
            if (secret
                    || Masking.namedSecret(key)
                    || (fallback != null && !Passwords.in(fallback).isEmpty())) {
                property.put("writeOnly", true);
            } else if (fallback != null) {
                property.put("default", typed(fallback, field.shape().present()));
            }
            if (field.required()) {
                property.put("x-required", true);
            }
            properties.put(field.key(), property);
            Map<String, Object> alias = new LinkedHashMap<>(property);
            alias.put("x-alias-of", field.key());
            field.aliases().forEach(name -> properties.put(name, alias));
        }
        return closed(properties);
    }

    private Map<String, Object> shape(Shape any, Bounds bounds, String key, boolean secret) {
        Shape shape = any.present();
        Shape.Choice choice = shape.choice();
        if (choice != null) {
            return object("$ref", "#/$defs/" + define(choice.type()) + (shape instanceof Shape.Many ? "-list" : ""));
        } else if (shape instanceof Shape.Group group) {
            return fields(group.fields(), key, secret);
        } else if (shape instanceof Shape.Many many) {
            return object("type", List.of("array", "string"), "items", shape(many.item(), bounds, key, secret));
        } else if (shape instanceof Shape.Table table) {
            return object("type", "object", "additionalProperties", shape(table.value(), bounds, key, secret));
        }
        Class<?> type = Scalars.boxed(((Shape.Value) shape).type());
        if (type.isEnum()) {
            return object("type", "string", "enum", Scalars.constants(type));
        } else if (type == Boolean.class || type == String.class) {
            return object("type", type == Boolean.class ? "boolean" : "string");
        } else if (!Numbers.isNumber(type)) {
            return object("type", "string", "x-takes", Scalars.describe(type, bounds));
        }
        Map<String, Object> number = object("type", Numbers.isWhole(type) ? "integer" : "number");
        if (type == BigInteger.class) {
            // Many readers of JSON round a long number, so it may come as text.
            number.putAll(object("type", List.of("integer", "string"), "x-takes", Scalars.describe(type, bounds)));
        }
        if (Double.isFinite(bounds.min())) {
            number.put("minimum", bounds.min());
        }
        if (Double.isFinite(bounds.max())) {
            number.put("maximum", bounds.max());
        }
        return number;
    }

    /** Strategies may hold their own kind, so each interface is defined once, singly and as a list. */
    private String define(Class<?> type) {
        String known = defined.get(type);
        if (known != null) {
            return known;
        }
        String name = type.getName().replace('$', '.');
        defined.put(type, name);
        Map<String, Object> parameters = new LinkedHashMap<>();
        for (Provider provider : catalog.providers(type)) {
            Map<String, Object> own = fields(provider.parameters().fields(), "", false);
            if (!provider.help().isEmpty()) {
                own.put("description", translator.help(provider));
            }
            parameters.put(provider.name(), own);
        }
        Map<String, Object> one = object("enum", catalog.names(type));
        Map<String, Object> several =
                object("type", List.of("array", "string"), "items", object("$ref", "#/$defs/" + name));
        Map.of(name, one, name + "-list", several).forEach((id, names) -> {
            Map<String, Object> section = object(Shape.Choice.USE, names);
            section.putAll(parameters);
            definitions.put(id, object("anyOf", List.of(names, closed(section))));
        });
        return name;
    }

    private static Object typed(String text, Shape shape) {
        if (shape instanceof Shape.Many many) {
            return Scalars.split(text).stream()
                    .map(item -> typed(item, many.item()))
                    .toList();
        }
        if (shape instanceof Shape.Value value
                && value.type() != BigInteger.class
                && (value.isBoolean() || Numbers.isNumber(Scalars.boxed(value.type())))) {
            try {
                return Scalars.convert(text, value.type(), Bounds.NONE, Path.of(""));
            } catch (Scalars.Unfit e) {
                return text;
            }
        }
        return text;
    }

    private static Map<String, Object> closed(Map<String, Object> properties) {
        return object("type", "object", "properties", properties, "additionalProperties", false);
    }

    private static Map<String, Object> object(Object... keysAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return object;
    }
}
