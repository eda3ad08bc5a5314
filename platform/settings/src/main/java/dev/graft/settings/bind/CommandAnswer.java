package dev.graft.settings.bind;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.api.CommandException;
import dev.graft.api.Commands;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Trees;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The answer of a command that another has called, and the way of that one's options into a layer of settings. */
public record CommandAnswer(String output, String json) implements Commands.Answer {
    /** Returns the options of {@link Commands#run} as a layer. */
    public static Mapping layer(Map<String, ?> options, Path directory) {
        return Trees.mapping((Map<?, ?>) requireNonNull(plain(options)), new Origin("the call", 0, directory));
    }

    /** JSON would mask a record's secrets. */
    private static @Nullable Object plain(@Nullable Object value) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, member) -> members.put(String.valueOf(key), plain(member)));
            return members;
        } else if (value instanceof Record record) {
            for (RecordComponent component : record.getClass().getRecordComponents()) {
                members.put(component.getName(), plain(Snapshot.read(component, record)));
            }
            return members;
        } else if (value instanceof Collection<?> items) {
            return items.stream().map(CommandAnswer::plain).toList();
        } else if (value instanceof Object[] items) {
            return plain(Arrays.asList(items));
        }
        return value instanceof Optional<?> optional ? plain(optional.orElse(null)) : value;
    }

    @Override
    public <R extends Record> R result(Class<R> type) {
        try {
            Shape.Group shape = Shapes.of(type, false);
            Map<?, ?> known = (Map<?, ?>)
                    requireNonNull(known(Json.read(json.getBytes(UTF_8)).members(), shape));
            Path here = Path.of("");
            Bound bound = Binding.of(
                            List.of(Trees.mapping(known, new Origin("the result", 0, here))), any -> List.of(), here)
                    .bind(shape);
            if (bound.value() != null) {
                return type.cast(bound.value());
            }
            throw new IOException(Stream.concat(
                            bound.report().problems().stream().map(Problem::message),
                            bound.report().missing().stream().map(key -> "it has no \"" + key + "\""))
                    .collect(joining("; ")));
        } catch (IOException | IllegalArgumentException e) {
            throw new CommandException("the result is no " + type.getSimpleName() + ": " + e.getMessage());
        }
    }

    /** Leaves out the members that a shape lacks, so that a command can add to its result. */
    private static @Nullable Object known(@Nullable Object value, Shape shape) {
        if (value instanceof List<?> items && shape.present() instanceof Shape.Many many) {
            return items.stream().map(item -> known(item, many.item())).toList();
        }
        if (!(value instanceof Map<?, ?> object)) {
            return value;
        }
        Map<Object, @Nullable Object> members = new LinkedHashMap<>();
        object.forEach((key, member) -> {
            if (shape.present() instanceof Shape.Group group) {
                Optional.ofNullable(group.field(key.toString()))
                        .ifPresent(field -> members.put(key, known(member, field.shape())));
            } else {
                members.put(key, shape.present() instanceof Shape.Table table ? known(member, table.value()) : member);
            }
        });
        return members;
    }
}
