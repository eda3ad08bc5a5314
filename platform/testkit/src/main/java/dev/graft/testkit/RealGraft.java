package dev.graft.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A real server in a process of its own, on a free port of the loopback interface. Closing it stops the process. */
public final class RealGraft implements AutoCloseable {
    private static final int PATIENCE_SECONDS = 60;

    private final Path install;
    private final Path home;
    private final Process server;

    private RealGraft(Path install, Path home) throws IOException {
        this.install = install.toAbsolutePath();
        this.home = Files.createDirectories(home).toAbsolutePath();
        this.server = graft("serve", "--port", "0")
                .redirectError(this.home.resolve("server.log").toFile())
                .start();
    }

    /**
     * Starts a server and waits until it is ready.
     *
     * @param install the unpacked archive
     * @param home a folder for its {@code data/} and its {@code server.log}, and any {@code config/} and {@code plugins/}
     */
    public static RealGraft start(Path install, Path home) throws IOException {
        RealGraft graft = new RealGraft(install, home);
        BufferedReader out = graft.server.inputReader(UTF_8);
        for (String line = out.readLine(); line != null; line = out.readLine()) {
            if (line.startsWith("Graft is ready")) {
                // A plugin that prints would block once the pipe is full.
                Thread drain = new Thread(() -> out.lines().forEach(System.out::println));
                drain.setDaemon(true);
                drain.start();
                return graft;
            }
        }
        throw new IOException("Graft did not start: " + Files.readString(graft.home.resolve("server.log")));
    }

    /**
     * Runs {@code graft} with the arguments, in the working folder, and returns its standard output.
     *
     * @throws IOException with its messages, if it does not end with status 0
     */
    public String run(String... arguments) throws IOException {
        Path errors = Files.createTempFile(home, "client", ".log");
        Process client = graft(arguments).redirectError(errors.toFile()).start();
        client.getOutputStream().close();
        String output = new String(client.getInputStream().readAllBytes(), UTF_8);
        if (client.onExit().join().exitValue() != 0) {
            throw new IOException(Files.readString(errors).strip());
        }
        return output;
    }

    /** Swaps a plugin for a copy of the jar that counts as a new build, so that no second version is needed. */
    public void swap(Path jar) throws IOException {
        Path copy = Files.copy(jar, Files.createTempDirectory(home, "swap").resolve(jar.getFileName()));
        try (FileSystem zip = FileSystems.newFileSystem(copy)) {
            Files.writeString(zip.getPath("swap.txt"), copy.toString());
        }
        run("plugin", "install", copy.toString());
    }

    private ProcessBuilder graft(String... arguments) {
        ProcessBuilder builder = new ProcessBuilder(
                Stream.concat(Stream.of(install.resolve("bin/graft").toString()), Stream.of(arguments))
                        .toList());
        // The developer's own server must stay out of it.
        builder.environment().keySet().removeIf(name -> name.matches("GRAFT_(CONFIG|PLUGINS|DATA)"));
        builder.environment().put("GRAFT_HOME", home.toString());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return builder;
    }

    @Override
    public void close() {
        server.destroy();
        server.onExit()
                .completeOnTimeout(server, PATIENCE_SECONDS, TimeUnit.SECONDS)
                .join()
                .destroyForcibly();
    }
}
