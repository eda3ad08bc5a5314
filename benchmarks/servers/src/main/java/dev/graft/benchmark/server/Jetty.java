package dev.graft.benchmark.server;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** A bare Jetty handler in Felix, on the JVM's default options. */
public final class Jetty implements AutoCloseable {
    static final String LOGGING =
            "-Dorg.osgi.framework.system.packages.extra=org.slf4j;org.slf4j.event;org.slf4j.helpers;org.slf4j.spi;version=2.0.17";

    private final Endpoint endpoint;
    private final Program program;

    public Jetty(Path home) throws IOException {
        // It ignores the token, but must read as many headers as Graft does.
        endpoint = new Endpoint(home, Program.freePort(), UUID.randomUUID().toString());
        Jar handler = Jar.bundle("handler", "org.osgi.framework")
                .header("DynamicImport-Package", "org.eclipse.jetty.*")
                .activator("BareHandler");
        List<String> command = new ArrayList<>(List.of(
                Program.jdk("java"),
                "-Dport=" + endpoint.port(),
                LOGGING,
                "-cp",
                Build.classPath("org.apache.felix.framework", "slf4j-api", "slf4j-jdk14"),
                Jar.GUESTS + "FelixHost"));
        Stream.of("jetty-util", "jetty-io", "jetty-http", "jetty-server")
                .forEach(name -> command.add(Build.jar(name).toUri().toString()));
        command.add(Files.write(Files.createDirectories(home).resolve("handler.jar"), handler.bytes())
                .toUri()
                .toString());
        program = new Program(home.resolve("server.log"), Map.of(), command);
    }

    /** Waits until it answers. */
    public Endpoint endpoint() throws Exception {
        program.await("Jetty", 50, endpoint::isReady);
        return endpoint;
    }

    @Override
    public void close() {
        program.stop();
    }
}
