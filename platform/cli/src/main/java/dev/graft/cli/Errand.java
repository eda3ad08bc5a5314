package dev.graft.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Slot;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One request to a server.
 *
 * @param path below {@code /api/v1/}, with its query
 */
record Errand(String path, Map<String, Object> body) {
    static Errand of(String verb, Arguments arguments, boolean help) throws Exit, IOException {
        Map<String, Object> body = new HashMap<>();
        String path = "verbs/" + verb.replace(' ', '/');
        List<String> words = arguments.rest();
        if (verb.equals("run")) {
            String profiles = arguments.profiles();
            List<Object> files = new ArrayList<>();
            for (String file : arguments.values("--settings")) {
                files.add(Map.of("path", file, "base64", Base64.getEncoder().encodeToString(read(file))));
            }
            if (words.isEmpty() || !Slot.isName(words.get(0))) {
                throw new Exit(Exit.USAGE, "graft run needs the name of a command; graft commands lists them");
            }
            path = "commands/" + URLEncoder.encode(words.remove(0), UTF_8) + "?profile="
                    + URLEncoder.encode(profiles, UTF_8);
            body.put("graft-settings", files);
            body.put("graft-input", true);
        }
        body.put("graft-arguments", help ? List.of("--help") : words);
        body.put("graft-directory", Path.of("").toAbsolutePath());
        return new Errand(path, body);
    }

    /** Reads a settings file, or just enough of it for the parser to refuse it as too large. */
    static byte[] read(String file) throws Exit, IOException {
        Path path = Path.of(file);
        if (!Files.isReadable(path) || Files.isDirectory(path)) {
            throw new Exit(
                    Exit.USAGE, file + (Files.exists(path) ? " is not a file that can be read" : " does not exist"));
        }
        try (InputStream in = Files.newInputStream(path)) {
            return in.readNBytes(Format.MAX_BYTES + 1);
        }
    }

    boolean isCommand() {
        return path.startsWith("commands/");
    }
}
