package dev.graft.benchmark.server;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One servlet on Felix HTTP, in Graft or in a bare Felix. */
public final class Whiteboard implements AutoCloseable {
    private static final List<String> BUNDLES =
            List.of("org.apache.felix.http.servlet-api", "org.apache.felix.http.jetty12");

    private final Endpoint endpoint;
    private final Program program;

    private Whiteboard(Endpoint endpoint, List<String> command) throws IOException {
        this.endpoint = endpoint;
        this.program = new Program(endpoint.home().resolve("server.log"), Map.of(), command);
    }

    public static Whiteboard inGraft(Path archive, Path home) throws IOException, InterruptedException {
        Path root = Server.unpack(archive, home);
        Endpoint endpoint = new Endpoint(root, Program.freePort(), "");
        for (String bundle : BUNDLES) {
            Files.copy(Build.jar(bundle), root.resolve("plugins/" + bundle + ".jar"));
        }
        Files.write(root.resolve("plugins/greeter.jar"), greeter());
        Files.write(root.resolve("config/org.apache.felix.http.ini"), settings(endpoint));
        return new Whiteboard(
                endpoint, List.of(root.resolve("bin/graft").toString(), "serve", "--strict", "--port", "0"));
    }

    public static Whiteboard inFelix(Path home) throws IOException {
        Endpoint endpoint = new Endpoint(Files.createDirectories(home), Program.freePort(), "");
        // These are the options that bin/graft chooses, so that only the server differs.
        List<String> command = new ArrayList<>(List.of(
                Program.jdk("java"), "-XX:+UseSerialGC", "-Xms64m", "-XX:CompileThresholdScaling=4", Jetty.LOGGING));
        settings(endpoint).forEach(setting -> command.add("-D" + setting));
        command.addAll(List.of(
                "-cp",
                Build.classPath("org.apache.felix.framework", "slf4j-api", "slf4j-jdk14"),
                Jar.GUESTS + "FelixHost"));
        BUNDLES.forEach(bundle -> command.add(Build.jar(bundle).toUri().toString()));
        command.add(Files.write(home.resolve("greeter.jar"), greeter()).toUri().toString());
        return new Whiteboard(endpoint, command);
    }

    private static List<String> settings(Endpoint endpoint) {
        return List.of("org.apache.felix.http.host=127.0.0.1", "org.osgi.service.http.port=" + endpoint.port());
    }

    private static byte[] greeter() throws IOException {
        return Jar.bundle("greeter", "org.osgi.framework,jakarta.servlet")
                .activator("Greeter")
                .bytes();
    }

    /** Waits until it answers. */
    public Endpoint endpoint() throws Exception {
        program.await("the servlet", 50, endpoint::isReady);
        return endpoint;
    }

    @Override
    public void close() {
        program.stop();
    }
}
