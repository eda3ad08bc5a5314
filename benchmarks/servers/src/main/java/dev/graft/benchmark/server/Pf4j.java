package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** An application on PF4J, which is told of each new jar as soon as it is in place. */
public final class Pf4j extends Server {
    private final Path jar = jars.resolve(SUBJECT + ".jar");

    public Pf4j(Path home) throws IOException {
        super(home, "plugins", "plugins");
    }

    @Override
    List<String> command() {
        return List.of(
                Program.jdk("java"),
                "-cp",
                Build.classPath("pf4j", "java-semver", "slf4j-api"),
                Jar.GUESTS + "Pf4jHost",
                jar.toString());
    }

    @Override
    Jar subject() throws IOException {
        return new Jar()
                .header("Plugin-Id", SUBJECT)
                .header("Plugin-Version", version + ".0.0")
                .header("Implementation-Version", answer())
                .entry("META-INF/extensions.idx", (Jar.GUESTS + "Pf4jSubject").getBytes(UTF_8))
                .guest("Pf4jSubject");
    }

    @Override
    String answer() {
        return String.valueOf(version);
    }

    @Override
    void deploy() throws IOException {
        Files.write(jar, subject().bytes());
    }

    @Override
    void renamed() throws IOException {
        program().send("\n");
    }
}
