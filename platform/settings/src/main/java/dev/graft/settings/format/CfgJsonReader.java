package dev.graft.settings.format;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Mark;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.ValueTypes;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one configuration in the Configurator's JSON, with its comments and {@code key:Type}. Felix's reader keeps no lines. */
final class CfgJsonReader {
    private static final int MAX_LEVELS = 100;
    private static final JsonFactory FACTORY = new JsonFactoryBuilder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(MAX_LEVELS).build())
            .build();
    private static final Pattern TYPE =
            Pattern.compile("Collection(?:<(?<item>[A-Z]\\w+)>)?|(?<plain>\\w+)(?<array>\\[])?");
    private static final Pattern OF_A_RESOURCE =
            Pattern.compile(":configurator:(resource-version|symbolic-name|version)");
    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\[(env|prop|secret):");

    private final JsonParser in;
    private final Findings findings;
    private boolean holdsSecret;

    /** A value as text, with the type that JSON gives it. */
    private record Item(String text, String type) {}

    private CfgJsonReader(JsonParser in, Findings findings) {
        this.in = in;
        this.findings = findings;
    }

    static Mapping read(String text, Findings findings) {
        try (JsonParser in = FACTORY.createParser(text)) {
            try {
                return new Mapping(new CfgJsonReader(in, findings).entries(), findings.at(0));
            } catch (JsonProcessingException e) {
                // The library's messages quote the source.
                throw findings.fatal(
                        in.currentLocation().getLineNr(),
                        e instanceof StreamConstraintsException
                                ? "the JSON is nested more than " + MAX_LEVELS
                                        + " levels deep, or holds too long a number or key"
                                : "this is not valid JSON; look for a missing or extra comma, bracket or double quote here or just above");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private int line() {
        return in.currentTokenLocation().getLineNr();
    }

    private List<Entry> entries() throws IOException {
        if (in.nextToken() != null && !in.isExpectedStartObjectToken()) {
            throw findings.fatal(line(), "the top level is not an object; write { \"key\": value }");
        }
        Map<String, Entry> entries = new LinkedHashMap<>();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            int line = line();
            findings.count(line);
            in.nextToken();
            if (OF_A_RESOURCE.matcher(name).matches()) {
                throw findings.fatal(
                        line,
                        "this is a bundle's resource with several configurations; put each into a file PID.cfg.json of its own");
            } else if (name.startsWith(":configurator:")) {
                findings.warn(line, "instructions for the Configurator have no effect in a file");
                in.skipChildren();
                continue;
            }
            String[] parts = name.split(":", 2);
            Entry earlier =
                    entries.put(parts[0], new Entry(parts[0], value(parts[0], parts.length > 1 ? parts[1] : "", line)));
            if (earlier != null) {
                findings.error(
                        line,
                        "duplicate key, already set on line " + earlier.origin().line() + "; remove one");
            }
        }
        if (in.nextToken() != null) {
            throw findings.fatal(line(), "more follows the JSON object");
        }
        return List.copyOf(entries.values());
    }

    private Node value(String key, String declared, int line) throws IOException {
        holdsSecret = false;
        boolean array = in.isExpectedStartArrayToken();
        List<Item> items = new ArrayList<>();
        while (array ? in.nextToken() != JsonToken.END_ARRAY : items.isEmpty()) {
            if (array) {
                findings.count(line());
            }
            items.add(item());
        }
        Set<String> kinds = items.stream().map(Item::type).collect(toSet());
        String natural = kinds.equals(Set.of("Long", "Double"))
                ? "Double"
                : kinds.size() == 1 ? items.get(0).type() : "String";
        String type = declared.isEmpty() ? natural + (array ? "[]" : "") : type(declared, natural, line);
        if (declared.matches("|Collection") && kinds.size() > 1 && natural.equals("String")) {
            findings.error(line, "the list mixes types; write its items alike, or add :String[] to the key");
        } else if (array && !ValueTypes.isList(type)) {
            findings.error(line, "the key's type is for one value, and this is a list; add [] to the type");
        }
        List<String> texts = items.stream().map(Item::text).toList();
        ValueTypes.misfit(
                        key, texts.stream().filter(text -> !text.contains("${")).toList(), type)
                .ifPresent(cause -> findings.error(line, cause));
        if (texts.stream().anyMatch(PLACEHOLDER.asPredicate())) {
            findings.warn(
                    line,
                    "only Felix's interpolation plugin replaces a $[...]; Graft's own references are ${env:NAME} and the like");
        }
        Set<Mark> marks = holdsSecret ? Set.of(Mark.QUOTED, Mark.SECRET) : Set.of(Mark.QUOTED);
        Origin origin = findings.at(line);
        return array || ValueTypes.isList(type)
                ? new Sequence(
                        texts.stream()
                                .<Node>map(text -> new Scalar(text, origin, marks))
                                .toList(),
                        origin,
                        type)
                : new Scalar(texts.get(0), origin, marks, type);
    }

    private String type(String declared, String natural, int line) {
        Matcher parts = TYPE.matcher(declared);
        if (parts.matches()) {
            String plain = parts.group("plain");
            String item = plain != null ? plain : requireNonNullElse(parts.group("item"), natural);
            if (ValueTypes.isItem(item)) {
                return item + (plain == null ? "..." : requireNonNullElse(parts.group("array"), ""));
            }
        }
        findings.error(
                line,
                "what follows the colon in a key must be a type, such as Integer, long[] or Collection<String>; binary is not supported");
        return "String[]";
    }

    private Item item() throws IOException {
        JsonToken token = in.currentToken();
        if (token == JsonToken.VALUE_NULL) {
            findings.error(line(), "a configuration cannot hold null; leave the key out");
        }
        return token.isStructStart()
                ? new Item(asText(), "String")
                : new Item(
                        in.getText(),
                        token.isBoolean()
                                ? "Boolean"
                                : token == JsonToken.VALUE_NUMBER_INT
                                        ? "Long"
                                        : token.isNumeric() ? "Double" : "String");
    }

    /** Returns an object, or a list within a list, as the JSON that a bundle gets for it. */
    private String asText() throws IOException {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            int depth = 0;
            do {
                JsonToken token = in.currentToken();
                depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
                holdsSecret |= token == JsonToken.FIELD_NAME && Masking.namedSecret(in.currentName());
                out.copyCurrentEventExact(in);
            } while (depth > 0 && in.nextToken() != null);
        }
        return text.toString();
    }
}
