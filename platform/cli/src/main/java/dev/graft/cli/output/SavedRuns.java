package dev.graft.cli.output;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes each run as one YAML file, which holds its result and which {@code --settings} repeats it from. */
public final class SavedRuns {

    private final Path folder;
    private final String command;
    private final long earlier;

    /** Makes the folder now, so that a wrong one is found before the runs and not after them. */
    public SavedRuns(Path folder, String command) throws IOException {
        this.folder = Files.createDirectories(folder);
        this.command = command;
        if (!Files.isWritable(folder)) {
            throw new AccessDeniedException(folder.toString());
        }
        Pattern numbered = Pattern.compile(Pattern.quote(command) + "-(\\d{1,15})\\.yaml");
        try (Stream<Path> files = Files.list(folder)) {
            this.earlier = files.map(file -> numbered.matcher(file.getFileName().toString()))
                    .filter(Matcher::matches)
                    .mapToLong(name -> Long.parseLong(name.group(1)))
                    .max()
                    .orElse(0);
        }
    }

    Path save(JsonObject snapshot) throws IOException {
        StringBuilder yaml = new StringBuilder("# Repeat with: graft run " + command + " --settings THIS-FILE\n");
        write(snapshot.object("settings").members(), "", yaml);
        write(Map.of("graft-run", snapshot.object("run").members()), "", yaml.append('\n'));
        for (long number = earlier + Math.max(1, snapshot.number("number")); ; number++) {
            try {
                return Files.writeString(
                        folder.resolve(String.format(Locale.ROOT, "%s-%04d.yaml", command, number)),
                        yaml,
                        StandardOpenOption.CREATE_NEW);
            } catch (FileAlreadyExistsException takenByAnotherClient) {
                // The next number is tried.
            }
        }
    }

    /** Maps become blocks, and all else is JSON, which YAML reads too. */
    private static void write(Map<?, ?> map, String indent, StringBuilder yaml) {
        map.forEach((key, value) -> {
            yaml.append(indent)
                    .append(key.toString().matches("[A-Za-z][\\w.-]*") ? key : json(key))
                    .append(':');
            if (value instanceof Map<?, ?> inner && !inner.isEmpty()) {
                write(inner, indent + "  ", yaml.append('\n'));
            } else {
                yaml.append(' ').append(json(value)).append('\n');
            }
        });
    }

    private static String json(@Nullable Object value) {
        // JSON lets these characters stand as they are, and YAML does not.
        return Pattern.compile("[\\x7F-\\xA0\\u2028\\u2029\\uFEFF\\uFFFE\\uFFFF]")
                .matcher(Json.write(value))
                .replaceAll(found -> String.format(
                        Locale.ROOT, "\\\\u%04x", (int) found.group().charAt(0)));
    }
}
