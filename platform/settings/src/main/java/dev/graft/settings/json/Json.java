package dev.graft.settings.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.PrettyPrinter;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import dev.graft.api.Secret;
import dev.graft.settings.tree.Masking;
import java.io.IOException;
import java.io.StringWriter;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads and writes JSON. */
public final class Json {
    private static final int DEEPEST = 256;
    private static final JsonFactory FACTORY = new JsonFactoryBuilder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(DEEPEST).build())
            .streamWriteConstraints(
                    StreamWriteConstraints.builder().maxNestingDepth(DEEPEST).build())
            .build();

    private Json() {}

    /**
     * Reads an object into maps, lists, strings, booleans, {@code BigDecimal}s and nulls.
     *
     * @throws IOException with the place and the cause; it quotes no value, which might be a secret
     */
    public static JsonObject read(byte[] bytes) throws IOException {
        try (JsonParser in = FACTORY.createParser(bytes)) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                throw new IOException("it is not a JSON object");
            }
            Map<String, @Nullable Object> object = object(in);
            if (in.nextToken() != null) {
                throw new IOException("more follows the JSON object");
            }
            return new JsonObject(object);
        } catch (NumberFormatException e) {
            throw new IOException("the JSON holds a number that is out of range");
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String cause = String.valueOf(e.getOriginalMessage());
            throw new IOException(
                    at == null
                            ? "the JSON is nested deeper than " + DEEPEST + " levels or holds too long a token"
                            : "%s at line %s, column %s"
                                    .formatted(
                                            cause.startsWith("Duplicate") ? cause : "invalid JSON",
                                            at.getLineNr(),
                                            at.getColumnNr()));
        }
    }

    private static Map<String, @Nullable Object> object(JsonParser in) throws IOException {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            in.nextToken();
            object.put(key, value(in));
        }
        return object;
    }

    private static @Nullable Object value(JsonParser in) throws IOException {
        return switch (in.currentToken()) {
            case START_OBJECT -> object(in);
            case START_ARRAY -> {
                List<@Nullable Object> items = new ArrayList<>();
                while (in.nextToken() != JsonToken.END_ARRAY) {
                    items.add(value(in));
                }
                yield items;
            }
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> in.getDecimalValue();
            case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
            case VALUE_NULL -> null;
            default -> in.getText();
        };
    }

    /** Returns a record or map as a client would read it. */
    public static Map<String, @Nullable Object> members(Object object) {
        try {
            return read(write(object).getBytes(UTF_8)).members();
        } catch (IOException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** Writes a value on one line, by the rules of {@link dev.graft.api.Call#result}. */
    public static String write(@Nullable Object value) {
        return write(value, null);
    }

    /** Writes a value indented, for people. */
    public static String pretty(@Nullable Object value) {
        Separators separators = Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                .withObjectEmptySeparator("")
                .withArrayEmptySeparator("");
        return write(value, new DefaultPrettyPrinter(separators).withArrayIndenter(new DefaultIndenter()));
    }

    private static String write(@Nullable Object value, @Nullable PrettyPrinter printer) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            emit(value, out.setPrettyPrinter(printer));
        } catch (IOException | ReflectiveOperationException e) {
            throw new IllegalArgumentException("the value cannot be written as JSON: " + e.getMessage(), e);
        }
        return text.toString();
    }

    private static void emit(@Nullable Object value, JsonGenerator out)
            throws IOException, ReflectiveOperationException {
        if (value == null) {
            out.writeNull();
        } else if (value instanceof Boolean truth) {
            out.writeBoolean(truth);
        } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            boolean standard = number.getClass().getName().startsWith("java.");
            out.writeNumber(standard ? number.toString() : Double.toString(number.doubleValue()));
        } else if (value instanceof Optional<?> optional) {
            emit(optional.orElse(null), out);
        } else if (value instanceof Verbatim verbatim) {
            out.writeRawValue(verbatim.json());
        } else if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.writeFieldName(String.valueOf(entry.getKey()));
                emit(entry.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof Record) {
            out.writeStartObject();
            for (RecordComponent component : value.getClass().getRecordComponents()) {
                Method accessor = component.getAccessor();
                accessor.setAccessible(true);
                out.writeFieldName(component.getName());
                emit(component.isAnnotationPresent(Secret.class) ? Masking.MASK : accessor.invoke(value), out);
            }
            out.writeEndObject();
        } else if (value instanceof Iterable<?> items && !(value instanceof Path)) {
            out.writeStartArray();
            for (Object item : items) {
                emit(item, out);
            }
            out.writeEndArray();
        } else if (value.getClass().isArray()) {
            emit(
                    IntStream.range(0, Array.getLength(value))
                            .mapToObj(i -> Array.get(value, i))
                            .toList(),
                    out);
        } else {
            out.writeString(value.toString());
        }
    }

    /** Text that is JSON already. */
    public record Verbatim(String json) {}
}
