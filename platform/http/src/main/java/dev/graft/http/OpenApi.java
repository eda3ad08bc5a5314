package dev.graft.http;

import dev.graft.access.Rights;
import dev.graft.runtime.Routes;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.shape.Schema;
import dev.graft.settings.shape.Translator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Describes the live commands, and the verbs for started calls, as an OpenAPI 3.1 document. */
final class OpenApi {
    private static final String SCHEMAS = "#/components/schemas/";
    private static final Map<String, String> TEXT = Map.of("type", "string");
    private static final Map<String, String> WHOLE = Map.of("type", "integer");

    private OpenApi() {}

    /** Returns the document of the commands that a token may run or, for a viewer, of all. */
    static Json.Verbatim of(Routes routes, Rights rights, Languages languages) {
        Translator translator = routes.translator(languages);
        Map<String, Object> schemas = new TreeMap<>(Map.of(
                "Answer",
                        object(Map.of(
                                "output",
                                TEXT,
                                "result",
                                Map.of(),
                                "revision",
                                WHOLE,
                                "messages",
                                Map.of("type", "array", "items", TEXT))),
                "Event", object(Map.of("type", TEXT)),
                "Problem",
                        object(Map.of("type", TEXT, "title", TEXT, "status", WHOLE, "detail", TEXT, "output", TEXT))));
        Map<String, Object> paths = new TreeMap<>();
        routes.commands().forEach((name, command) -> {
            if (rights.mayView() || rights.mayRun(name)) {
                Map<String, Object> operation = operation(name, command, routes, translator, schemas);
                operation.put(
                        "parameters",
                        List.of(Map.of(
                                "name",
                                "profile",
                                "in",
                                "query",
                                "description",
                                "Profiles for this call, with commas.",
                                "schema",
                                TEXT)));
                paths.put("/api/v1/commands/" + name, Map.of("post", operation));
            }
        });
        routes.verbs().forEach((name, verb) -> {
            if (name.startsWith("call ") && rights.mayUse(name)) {
                paths.put(
                        "/api/v1/verbs/" + name.replace(' ', '/'),
                        Map.of("post", operation(name, verb, routes, translator, schemas)));
            }
        });
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("openapi", "3.1.0");
        document.put(
                "info", new TreeMap<>(Map.of("title", "Graft commands", "version", "revision " + routes.revision())));
        document.put("servers", List.of(Map.of("url", "/")));
        document.put("security", List.of(Map.of("token", List.of())));
        document.put("paths", paths);
        document.put(
                "components",
                new TreeMap<>(Map.of(
                        "schemas",
                        schemas,
                        "securitySchemes",
                        Map.of("token", Map.of("type", "http", "scheme", "bearer")))));
        // Within a string these quotes would be escaped, so only real references match.
        return new Json.Verbatim(Json.write(document).replace("\"$ref\":\"#/$defs/", "\"$ref\":\"" + SCHEMAS));
    }

    /** @param schemas takes the definitions that the options refer to */
    private static Map<String, Object> operation(
            String name, Routes.Route command, Routes routes, Translator translator, Map<String, Object> schemas) {
        Map<String, Object> options = new LinkedHashMap<>(
                Schema.of(name, List.of(command.offer().parameters()), routes.strategies(), translator));
        options.remove("$schema");
        if (options.remove("$defs") instanceof Map<?, ?> definitions) {
            definitions.forEach((id, schema) -> schemas.put(id.toString(), schema));
        }
        List<String> required = command.bound().report().missing().stream()
                .map(key -> key.split("\\.", 2)[0])
                .distinct()
                .toList();
        if (!required.isEmpty()) {
            options.put("required", required);
        }
        Map<String, Object> operation = new LinkedHashMap<>();
        operation.put("operationId", name);
        operation.put("summary", command.help(translator));
        operation.put("tags", List.of(command.plugin().name()));
        operation.put(
                "requestBody",
                Map.of(
                        "required",
                        !required.isEmpty(),
                        "content",
                        Map.of("application/json", Map.of("schema", options))));
        operation.put(
                "responses",
                new TreeMap<>(Map.of(
                        "200",
                                Map.of(
                                        "description",
                                        "The answer, or a stream of events.",
                                        "content",
                                        Map.of("application/json", media("Answer"), EventStream.TYPE, media("Event"))),
                        "default",
                                Map.of(
                                        "description",
                                        "The call failed.",
                                        "content",
                                        Map.of("application/problem+json", media("Problem"))))));
        return operation;
    }

    private static Map<String, Object> media(String schema) {
        return Map.of("schema", Map.of("$ref", SCHEMAS + schema));
    }

    private static Map<String, Object> object(Map<String, Object> properties) {
        return Map.of("type", "object", "properties", new TreeMap<>(properties));
    }
}
