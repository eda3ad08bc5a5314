package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graft.benchmark.guest.Watch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A server that runs the subject and its consumer, and takes changes as files. */
public abstract class Server implements AutoCloseable {
    static final String SUBJECT = "subject";

    final Path home;
    final Path jars;
    final Path settings;
    int version = 1;
    private int value = 1;
    private @Nullable Program program;
    private @Nullable Probe probe;

    Server(Path home, String jars, String settings) throws IOException {
        this.home = home;
        this.jars = Files.createDirectories(home.resolve(jars));
        this.settings = Files.createDirectories(home.resolve(settings));
    }

    abstract List<String> command();

    /** Returns how often the server looks for changes, which is how widely the rounds must be spread. */
    public Duration period() {
        return Duration.ofMillis(50);
    }

    /** Waits for what belongs to a start besides the subject's answer. */
    void awaitReady() throws Exception {}

    /** Waits, off the clock, until a start has nothing left to do, and checks what it has done. */
    void awaitSettled() throws Exception {}

    /** Runs a command through the server's own client, and checks its output. */
    public void callFromCommandLine() throws IOException, InterruptedException {
        throw new UnsupportedOperationException("this server has no client");
    }

    static Jar subject(String name) throws IOException {
        return Jar.bundle(name, "org.osgi.framework,org.osgi.service.cm").activator("Subject");
    }

    Jar subject() throws IOException {
        return subject(SUBJECT).header("Bundle-Version", String.valueOf(version));
    }

    String answer() {
        return version + " " + value;
    }

    /** Puts the subject, its settings and its consumer in place, before the first start. */
    public void deploy() throws IOException {
        Files.write(jars.resolve(SUBJECT + ".jar"), subject().bytes());
        Files.writeString(settings.resolve(SUBJECT + ".cfg"), "value = " + value + "\n");
        Jar consumer = Jar.bundle("consumer", "org.osgi.framework,org.osgi.util.tracker");
        Files.write(
                jars.resolve("consumer.jar"),
                consumer.activator("Consumer").guest("Watch").bytes());
    }

    /** Stops the server if it runs, and returns the milliseconds that a start takes. */
    public double restart() throws Exception {
        close();
        try (ServerSocket door = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            door.setSoTimeout(1000);
            long start = System.nanoTime();
            program = new Program(
                    home.resolve("server.log"), Map.of(Watch.PORT, String.valueOf(door.getLocalPort())), command());
            program.await("the consumer to start", Duration.ZERO, () -> admit(door));
            probe().watch(answer());
            probe().seen();
            awaitReady();
            double millis = (System.nanoTime() - start) / 1e6;
            probe().tally();
            awaitSettled();
            return millis;
        }
    }

    private boolean admit(ServerSocket door) throws IOException {
        try {
            probe = new Probe(door.accept());
            return true;
        } catch (SocketTimeoutException e) {
            return false;
        }
    }

    /** Sets the probe to watch for new settings, renames them into place, and returns the time of that. */
    public long edit() throws IOException {
        String before = answer();
        value++;
        return change(before, settings.resolve(SUBJECT + ".cfg"), ("value = " + value + "\n").getBytes(UTF_8));
    }

    /** Does the same with the next version of the jar. */
    public long swap() throws IOException {
        String before = answer();
        version++;
        return change(before, jars.resolve(SUBJECT + ".jar"), subject().bytes());
    }

    private long change(String before, Path file, byte[] content) throws IOException {
        String now = probe().watch(answer());
        if (!now.equals(before)) {
            throw program().failure("the subject answers \"" + now + "\" instead of \"" + before + "\"");
        }
        return replace(file, content);
    }

    long replace(Path file, byte[] content) throws IOException {
        Path next = Files.write(home.resolve("next"), content);
        long time = System.nanoTime();
        Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
        return time;
    }

    static Path unpack(Path archive, Path home) throws IOException, InterruptedException {
        String source = archive.toAbsolutePath().toString();
        Program.run(
                Files.createDirectories(home).resolve("unpack.log"),
                Files.isDirectory(archive)
                        ? List.of("cp", "-Rp", source + "/bin", source + "/lib", source + "/plugins", source + "/config", ".")
                        : List.of("tar", "-xzf", source, "--strip-components=1"));
        return home;
    }

    void expect(String text, List<String> command)
            throws IOException, InterruptedException {
        Program client = new Program(home.resolve("client.log"), Map.of(), command);
        if (!client.output().contains(text)) {
            throw client.failure("the client did not print \"" + text + "\"");
        }
    }

    public Path home() {
        return home;
    }

    public Program program() {
        return requireNonNull(program, "the server is not running");
    }

    public Probe probe() {
        return requireNonNull(probe, "the server is not running");
    }

    @Override
    public void close() throws IOException {
        if (program != null) {
            program.stop();
        }
        if (probe != null) {
            probe.close();
        }
    }
}
