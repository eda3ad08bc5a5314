package dev.graft.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.output.Terminal;
import dev.graft.settings.tree.Keys;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes a Maven project for a plugin from the template. */
public final class NewProject {
    private static final Map<String, String> FILES = Map.of(
            "pom.xml", "pom.xml",
            "gitignore", ".gitignore",
            "settings.ini", "config/@name@.ini",
            "Command.java", "src/main/java/@path@/@class@.java",
            "Test.java", "src/test/java/@path@/@class@Test.java",
            "IT.java", "src/test/java/@path@/@class@IT.java");

    private NewProject() {}

    public static void create(List<String> words, Terminal terminal) throws ExitException, IOException {
        if (words.size() != 1 || words.get(0).startsWith("-")) {
            throw new ExitException(ExitException.USAGE, "graft new takes one folder, whose name becomes the plugin's");
        }
        Path folder = Path.of(words.get(0)).toAbsolutePath().normalize();
        String name = Keys.of(String.valueOf(folder.getFileName()))
                .replaceAll("[^a-z0-9]+", "-")
                .replaceAll("^-|-$", "");
        if (!name.matches("[a-z].*") || name.equals("graft")) {
            throw new ExitException(
                    ExitException.USAGE,
                    "the folder's name becomes the plugin's, so it must begin with a letter and not be \"graft\"");
        }
        if (Files.isRegularFile(folder) || requireNonNullElse(folder.toFile().list(), new String[0]).length > 0) {
            throw new ExitException(ExitException.FAILED, folder + " exists and is not empty");
        }
        String type = Stream.of(name.split("-", -1))
                .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
                .collect(joining());
        Path install = Path.of(System.getProperty("graft.install", "")).toAbsolutePath();
        // The suffix keeps the package clear of Java's keywords, and the class clear of the API's names.
        String packageName = "com.example." + name.replace("-", "") + "plugin";
        Map<String, String> values = Map.of(
                "name", name,
                "class", type + "Command",
                "package", packageName,
                "path", packageName.replace('.', '/'),
                "install", xml(install.toString()),
                "repository", xml(install.resolve("repository").toUri().toString()),
                "version", version(install));
        UnaryOperator<String> fill = text -> Pattern.compile("@([a-z]+)@")
                .matcher(text)
                .replaceAll(key -> Matcher.quoteReplacement(values.get(key.group(1))));
        for (Map.Entry<String, String> file : FILES.entrySet()) {
            Path target = folder.resolve(fill.apply(file.getValue()));
            Files.createDirectories(target.getParent());
            try (InputStream in =
                    requireNonNull(NewProject.class.getResourceAsStream("template/" + file.getKey() + ".txt"))) {
                Files.writeString(target, fill.apply(new String(in.readAllBytes(), UTF_8)));
            }
        }
        terminal.answer("""
                Made %s. There, with a server running:
                  mvn verify
                  graft plugin install target/%s.jar
                  graft run %2$s some words
                """.formatted(folder, name), Map.of("folder", folder, "name", name));
    }

    private static String version(Path install) throws IOException {
        try (Stream<Path> versions = Files.list(install.resolve("repository/dev/graft/graft-api"))) {
            return versions.findFirst().orElseThrow().getFileName().toString();
        }
    }

    private static String xml(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;");
    }
}
