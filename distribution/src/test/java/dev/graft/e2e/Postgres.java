package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A real PostgreSQL on loopback, whose only user is {@code pricing}. */
final class Postgres implements AutoCloseable {
    private final Path folder;
    private final int port = Graft.freePort();

    Postgres(Path folder, String password) throws IOException {
        this.folder = folder;
        Path passwordFile = Files.writeString(folder.resolve("password"), password);
        if (isRoot()) {
            Files.setAttribute(folder, "unix:uid", 65534);
            Files.setAttribute(passwordFile, "unix:uid", 65534);
        }
        run("initdb", "-D", "data", "-U", "pricing", "--pwfile=password", "-A", "scram-sha-256", "--no-locale", "-N");
        String options = "-F -h 127.0.0.1 -k '' -p " + port;
        run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options);
    }

    String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres";
    }

    @Override
    public void close() throws IOException {
        run("pg_ctl", "stop", "-D", "data", "-m", "immediate");
    }

    private static boolean isRoot() {
        return System.getProperty("user.name").equals("root");
    }

    private void run(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        // PostgreSQL refuses to run as root.
        if (isRoot()) {
            command.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
        }
        // Debian keeps these programs off the PATH.
        command.add(Stream.ofNullable(new File("/usr/lib/postgresql").listFiles())
                .flatMap(Stream::of)
                .filter(version -> new File(version, "bin/initdb").exists())
                .map(version -> version + "/bin/" + program)
                .max(String::compareTo)
                .orElse(program));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
    }
}
