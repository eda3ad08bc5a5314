package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graft.benchmark.guest.Watch;
import dev.graft.benchmark.server.Probe.Sight;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server that runs the subject and its consumer, and takes changes as files. */
public abstract class Server implements AutoCloseable {
    /** How long it was until the subject answered anew, and for how long there was no service. */
    public record Change(double millis, double gapMillis) {}

    /** What an update of a configuration took, what one sync did, and the heap afterwards. */
    public record Updated(double micros, double syncMicros, double heapKilobytes) {}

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

    /** Waits, off the clock, until a start has nothing left to do. */
    void awaitSettled() throws Exception {}

    /** Follows the rename of a file, on the clock. */
    void renamed() throws Exception {}

    /** Runs a command through the server's own client, if it has one, and checks its output. */
    public void callFromCommandLine() throws IOException, InterruptedException {}

    static Jar subject(String name) throws IOException {
        return Jar.bundle(name, "org.osgi.framework,org.osgi.service.cm").activator("Subject");
    }

    Jar subject() throws IOException {
        return subject(SUBJECT).header("Bundle-Version", String.valueOf(version));
    }

    String answer() {
        return version + " " + value;
    }

    void deploy() throws IOException {
        Files.write(jars.resolve(SUBJECT + ".jar"), subject().bytes());
        Files.writeString(settings.resolve(SUBJECT + ".cfg"), "value = " + value + "\n");
        Jar consumer = Jar.bundle("consumer", "org.osgi.framework,org.osgi.util.tracker");
        Files.write(
                jars.resolve("consumer.jar"),
                consumer.activator("Consumer").guest("Watch").bytes());
    }

    /** Deploys the subject, and uses server and client until they have made their caches. It is left running. */
    public void warmUp() throws Exception {
        deploy();
        for (int i = 0; i < 3; i++) {
            restart();
            callFromCommandLine();
            awaitBackground();
        }
    }

    /** Starts the server with a bundle that writes through Config Admin when it is asked to. */
    public void startWithUpdater() throws Exception {
        Files.write(
                jars.resolve("updater.jar"),
                subject("updater")
                        .header("Home", home.toString())
                        .activator("Updater")
                        .bytes());
        warmUp();
    }

    /** Has that bundle update its configuration so many times. */
    public Updated update(int times) throws Exception {
        Path done = home.resolve("updates.done");
        replace(home.resolve("updates"), String.valueOf(times).getBytes(UTF_8));
        program().await("the updates", 100, () -> Files.exists(done));
        double[] figures = Stream.of(Files.readString(done).split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        Files.delete(done);
        return new Updated(figures[0], figures[1], figures[2]);
    }

    /** Waits for whatever else runs from this home, such as a JVM that writes a class data archive. */
    private void awaitBackground() throws Exception {
        program()
                .await(
                        "the background work to end",
                        100,
                        () -> ProcessHandle.allProcesses()
                                .filter(other ->
                                        other.pid() != program().process.pid())
                                .map(other -> other.info().commandLine().orElse(""))
                                .noneMatch(line -> line.contains(home + "/bin/") || line.contains(home + "/lib")));
    }

    /** Stops the server if it runs, and returns the milliseconds that a start takes. */
    public double restart() throws Exception {
        close();
        try (ServerSocket door = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            door.setSoTimeout(1000);
            long start = System.nanoTime();
            program = new Program(
                    home.resolve("server.log"), Map.of(Watch.PORT, String.valueOf(door.getLocalPort())), command());
            program.await("the consumer to start", 0, () -> admit(door));
            probe().watch(answer());
            awaitReady();
            long ready = System.nanoTime();
            long end = Math.max(ready, probe().sight().time());
            awaitSettled();
            return (end - start) / 1e6;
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

    /** Renames the subject's next settings into place. */
    public Change edit() throws Exception {
        String before = answer();
        value++;
        return change(before, settings.resolve(SUBJECT + ".cfg"), ("value = " + value + "\n").getBytes(UTF_8));
    }

    /** Renames the subject's next version into place. */
    public Change swap() throws Exception {
        String before = answer();
        version++;
        return change(before, jars.resolve(SUBJECT + ".jar"), subject().bytes());
    }

    private Change change(String before, Path file, byte[] content) throws Exception {
        String now = probe().watch(answer());
        if (!now.equals(before)) {
            throw program().failure("the subject answers \"" + now + "\" instead of \"" + before + "\"");
        }
        long start = replace(file, content);
        renamed();
        long done = System.nanoTime();
        Sight sight = probe().sight();
        return new Change((Math.max(done, sight.time()) - start) / 1e6, sight.gapNanos() / 1e6);
    }

    long replace(Path file, byte[] content) throws IOException {
        Path next = Files.write(home.resolve("next"), content);
        long time = System.nanoTime();
        Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
        return time;
    }

    static Path unpack(Path archive, Path home) throws IOException, InterruptedException {
        Path log = Files.createDirectories(home).resolve("unpack.log");
        Program.run(log, "tar", "-xzf", archive.toAbsolutePath().toString(), "--strip-components=1");
        return home;
    }

    void expectGreeting(String input, String... command) throws IOException, InterruptedException {
        Program client = new Program(home.resolve("client.log"), Map.of(), List.of(command));
        client.send(input);
        if (!client.output(Program.PATIENCE).contains(", Ada!")) {
            throw client.failure("the client printed no greeting");
        }
    }

    public Program program() {
        return requireNonNull(program, "the server is not running");
    }

    private Probe probe() {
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
