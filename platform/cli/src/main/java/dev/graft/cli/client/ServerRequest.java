package dev.graft.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graft.cli.arguments.Arguments;
import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.output.SavedRuns;
import dev.graft.cli.output.Terminal;
import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Slot;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One request to a server.
 *
 * @param path below {@code /api/v1/}, with its query
 */
public record ServerRequest(String path, Map<String, Object> body) {
    public static final String ARGUMENTS = "graft-arguments";
    private static final Set<String> TAKE_FILES = Set.of(
            "verbs/plugin/install",
            "verbs/plugin/upgrade",
            "verbs/feature/list",
            "verbs/feature/install",
            "verbs/apply",
            "verbs/config/check",
            "verbs/fleet/apply");
    private static final Set<String> OF_OTHER_VALUES = Set.of("--remove", "--probation", "--if-revision");
    private static final int DEEPEST = 4;
    private static final String MANIFEST = "graft-release.json";

    public static ServerRequest of(String verb, Arguments arguments, boolean help, Terminal terminal)
            throws ExitException, IOException {
        Map<String, Object> body = new HashMap<>();
        String path = "verbs/" + verb.replace(' ', '/');
        List<String> words = arguments.rest();
        if (verb.equals("run")) {
            String profiles = arguments.profiles();
            List<String> sweeps = arguments.values("--sweep");
            Optional<String> save = arguments.value("--save");
            boolean csv = arguments.flag("--graft-csv");
            if (csv && sweeps.isEmpty()) {
                throw new ExitException(ExitException.USAGE, "--graft-csv is for the table of a --sweep");
            }
            List<Object> files = new ArrayList<>();
            for (String file : arguments.values("--settings")) {
                files.add(Map.of("path", file, "base64", Base64.getEncoder().encodeToString(read(file))));
            }
            if (words.isEmpty() || !Slot.isName(words.get(0))) {
                throw new ExitException(
                        ExitException.USAGE, "graft run needs the name of a command; graft commands lists them");
            }
            if (!help) {
                terminal.expect(
                        !sweeps.isEmpty(),
                        csv,
                        save.isPresent() ? new SavedRuns(Path.of(save.get()), words.get(0)) : null);
            }
            path = "commands/" + URLEncoder.encode(words.remove(0), UTF_8) + "?profile="
                    + URLEncoder.encode(profiles, UTF_8);
            body.put("graft-settings", files);
            body.put("graft-sweep", sweeps);
            body.put("graft-save", save.isPresent());
            body.put("graft-input", true);
        }
        body.put(ARGUMENTS, help ? List.of("--help") : words);
        body.put("graft-directory", Path.of("").toAbsolutePath());
        return new ServerRequest(path, body);
    }

    /** Reads a settings file, or just enough of it for the parser to refuse it as too large. */
    public static byte[] read(String file) throws ExitException, IOException {
        Path path = Path.of(file);
        if (!Files.isReadable(path) || Files.isDirectory(path)) {
            throw new ExitException(
                    ExitException.USAGE,
                    file + (Files.exists(path) ? " is not a file that can be read" : " does not exist"));
        }
        try (InputStream in = Files.newInputStream(path)) {
            return in.readNBytes(Format.MAX_BYTES + 1);
        }
    }

    /** Sends a remote server the local files and folders that the arguments name, and names its copies instead. */
    public ServerRequest uploadedTo(Connection server) throws ExitException, IOException {
        if (!TAKE_FILES.contains(path)) {
            return this;
        }
        List<String> arguments = new ArrayList<>();
        String previous = "";
        for (Object argument : (List<?>) requireNonNull(body.get(ARGUMENTS))) {
            String word = argument.toString();
            if (word.startsWith("--from=")) {
                previous = "--from";
                arguments.add(previous);
                word = word.substring("--from=".length());
            }
            boolean local = (path.startsWith("verbs/feature/")
                            ? previous.equals("--from")
                            : !OF_OTHER_VALUES.contains(previous))
                    && !word.matches("(-|mvn:|https?:).*|\\p{XDigit}{64}(,.*)?")
                    && (Files.exists(Path.of(word)) || !word.startsWith("extras/"));
            arguments.add(local ? upload(Path.of(word).toAbsolutePath().normalize(), server) : word);
            previous = word;
        }
        return new ServerRequest(path, Map.of(ARGUMENTS, arguments));
    }

    private String upload(Path local, Connection server) throws ExitException, IOException {
        if (!Files.exists(local)) {
            throw new ExitException(ExitException.USAGE, local + " does not exist");
        }
        // The folders just above a settings file say which layer it is for.
        Path base = local.getNameCount() > DEEPEST
                ? local.getRoot().resolve(local.subpath(0, local.getNameCount() - DEEPEST))
                : local.getRoot();
        String batch = UUID.randomUUID().toString();
        String folder = null;
        for (Path file : files(local)) {
            folder = server.upload(batch + "/" + base.relativize(file), file);
        }
        if (folder == null) {
            throw new ExitException(ExitException.USAGE, local + " holds no jar or settings file");
        }
        return folder + "/" + base.relativize(local);
    }

    /** Returns the files at a path that a verb may take. Of a home, those are not the ones in its data/ or lib/. */
    private List<Path> files(Path local) throws IOException {
        boolean release = Files.exists(local.resolve(MANIFEST));
        List<Path> files = new ArrayList<>();
        if (verb().equals("apply") && (release || Files.isDirectory(local.resolve("config")))) {
            files.addAll(below(local, 1, ServerRequest::isJarOrSettings));
            files.addAll(below(local.resolve("lib"), 1, ServerRequest::isJarOrSettings));
            for (String part : List.of("config", "plugins")) {
                files.addAll(below(local.resolve(part), DEEPEST, ServerRequest::isJarOrSettings));
            }
            for (String part : release ? List.of(MANIFEST, "features", "files", "fleet") : List.<String>of()) {
                files.addAll(below(local.resolve(part), Integer.MAX_VALUE, file -> true));
            }
            return files;
        }
        return below(local, DEEPEST, file -> file.equals(local) || isJarOrSettings(file));
    }

    private static List<Path> below(Path top, int depth, Predicate<Path> wanted) throws IOException {
        try (Stream<Path> all =
                Files.exists(top) ? Files.walk(top, depth, FileVisitOption.FOLLOW_LINKS) : Stream.empty()) {
            return all.filter(Files::isRegularFile).filter(wanted).toList();
        }
    }

    private static boolean isJarOrSettings(Path file) {
        String name = file.getFileName().toString();
        return name.endsWith(".jar")
                || Format.of(name).isPresent()
                || String.valueOf(file.getParent()).endsWith(".keys");
    }

    public String verb() {
        return path.replaceFirst("^verbs/", "").replace('/', ' ');
    }

    /** Returns the command whose plugins must run for it, or an empty name if it only describes; nothing if all must. */
    public Optional<String> needs() {
        if (!isCommand()) {
            return Set.of("commands", "strategies", "config schema", "export").contains(verb())
                    ? Optional.of("")
                    : Optional.empty();
        }
        return Optional.of(
                List.of("--help").equals(body.get(ARGUMENTS))
                        ? ""
                        : URLDecoder.decode(path.substring("commands/".length(), path.indexOf('?')), UTF_8));
    }

    public boolean isCommand() {
        return path.startsWith("commands/");
    }
}
