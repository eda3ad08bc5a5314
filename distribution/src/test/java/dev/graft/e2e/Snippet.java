package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.osgi.Builder;
import dev.graft.api.Command;
import dev.graft.repository.MavenAndBnd;
import dev.graft.runtime.MavenTools;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.Manifest;
import javax.tools.ToolProvider;
import org.osgi.framework.Bundle;

/** A jar made from a few lines of Java, compiled against libraries from Maven and given its imports by bnd. */
final class Snippet {
    private static final String ACTIVATOR = """
            package %s;
            import dev.graft.api.*; import java.io.*; import java.nio.file.*; import java.util.*;
            import java.util.concurrent.*; import org.osgi.framework.*;
            public class Main implements BundleActivator {
                static BundleContext context;
                static final int VERSION = %s;
                public record Options(@Positional Optional<String> word) {}
                public static class Run implements Command<Options> {
                    public void run(Options options, Call call) throws Exception {
                        call.out().print(answer(options.word().orElse("")));
                    }
                }
                static Object answer(String word) throws Exception { %s }
                static <T> T await(Callable<T> value) throws Exception {
                    for (int i = 0; i < 400 && value.call() == null; i++) { Thread.sleep(50); }
                    return value.call();
                }
                static Object service(String type) throws Exception {
                    return context.getService(await(() -> context.getServiceReference(type)));
                }
                static <T> T service(Class<T> type) throws Exception { return type.cast(service(type.getName())); }
                static <T> void offer(Class<T> type, T service, Map<String, ?> properties) {
                    context.registerService(type, service, new Hashtable<>(properties));
                }
                public void start(BundleContext own) throws Exception {
                    context = own;
                    offer(Command.class, new Run(), Map.of("graft.name", "%1$s"));
                    start();
                }
                static void start() throws Exception { %s }
                public void stop(BundleContext own) {}
                %s
            }
            """;

    private final String name;
    private final String version;
    private final Map<String, String> sources = new HashMap<>();
    private final Map<String, String> entries = new HashMap<>();
    private final Map<String, String> instructions = new HashMap<>();
    private final List<Path> classPath = new ArrayList<>();
    private final List<Path> embedded = new ArrayList<>();
    private String answer = "";
    private String start = "";
    private String members = "";
    private boolean plain;

    private Snippet(String name, String version) {
        this.name = name;
        this.version = version;
    }

    /** Returns a plugin with a command of its name, which prints what the code returns for the argument {@code word}. */
    static Snippet plugin(String name, int version, String answer) {
        Snippet plugin = new Snippet(name, version + ".0.0").with("Bundle-Activator", name + ".Main");
        plugin.answer = answer;
        return plugin;
    }

    /** Returns a bundle that exports the package of its name. */
    static Snippet library(String name, String version) {
        return new Snippet(name, version).with("Export-Package", name + ";version=" + version + ";-noimport:=true");
    }

    Snippet withoutHeaders() {
        plain = true;
        return this;
    }

    Snippet starting(String code) {
        start = code;
        return this;
    }

    Snippet declaring(String code) {
        members = code;
        return this;
    }

    /** Adds a public type to its package. The source begins after the word "public". */
    Snippet type(String simpleName, String source) {
        sources.put(simpleName, "package " + name + "; public " + source);
        return this;
    }

    Snippet holding(String entry, String text) {
        entries.put(entry, text);
        return this;
    }

    /** Sets a header, or an instruction of bnd. */
    Snippet with(String key, String value) {
        instructions.put(key, value);
        return this;
    }

    /** Compiles it against jars, each a path or {@code mvn:} coordinates with their dependencies. */
    Snippet against(String... jars) throws IOException {
        for (String jar : jars) {
            classPath.addAll(jar.startsWith("mvn:") ? resolve(jar) : List.of(Path.of(jar)));
        }
        return this;
    }

    Snippet embedding(String source) throws IOException {
        embedded.add(resolve(source).get(0));
        return with("Bundle-ClassPath", ".,lib.jar").with("Import-Package", "*;resolution:=optional");
    }

    static List<Path> resolve(String source) throws IOException {
        return new MavenAndBnd()
                .resolve(source.substring("mvn:".length()), true, (file, done, total) -> {}).stream()
                        .map(MavenTools.Artifact::file)
                        .toList();
    }

    /** Builds it where nothing watches, and returns its path. */
    String in(Graft graft) throws Exception {
        Path work = Files.createTempDirectory(graft.home.resolve("outside"), name);
        Path classes = Files.createDirectory(work.resolve("classes"));
        List<Path> all = new ArrayList<>(
                List.of(location(Command.class), location(Bundle.class), location(org.slf4j.Logger.class)));
        all.addAll(classPath);
        if (!answer.isEmpty()) {
            sources.put("Main", ACTIVATOR.formatted(name, version.split("\\.", -1)[0], answer, start, members));
        }
        compile(work, classes, all);
        for (Map.Entry<String, String> entry : entries.entrySet()) {
            Files.createDirectories(classes.resolve(entry.getKey()).getParent());
            Files.writeString(classes.resolve(entry.getKey()), entry.getValue());
        }
        for (Path library : embedded) {
            Files.copy(library, classes.resolve("lib.jar"));
        }
        Path file = work.resolve(name + "-" + version + ".jar");
        try (Builder bnd = new Builder()) {
            bnd.setJar(classes.toFile());
            bnd.setClasspath(all.stream().map(Path::toFile).toArray(File[]::new));
            bnd.setBundleSymbolicName(name);
            bnd.setBundleVersion(version);
            bnd.setProperty("-noimportjava", "true");
            instructions.forEach(bnd::setProperty);
            var jar = bnd.getJar();
            jar.setManifest(plain ? new Manifest() : bnd.calcManifest());
            jar.write(file.toFile());
        }
        return file.toString();
    }

    private void compile(Path work, Path classes, List<Path> against) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(
                "-proc:none",
                "-nowarn",
                "--release",
                "17",
                "-d",
                classes.toString(),
                "-cp",
                against.stream().map(Path::toString).collect(joining(File.pathSeparator))));
        for (Map.Entry<String, String> source : sources.entrySet()) {
            arguments.add(Files.writeString(work.resolve(source.getKey() + ".java"), source.getValue())
                    .toString());
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        if (!sources.isEmpty()) {
            int status =
                    ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));
            assertThat(status).as(errors.toString(UTF_8)).isZero();
        }
    }

    private static Path location(Class<?> type) throws URISyntaxException {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}
