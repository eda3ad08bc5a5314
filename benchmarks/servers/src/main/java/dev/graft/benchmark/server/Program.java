package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** A process that the benchmark has started in the folder of its log. */
public final class Program {
    static final Duration PATIENCE = Duration.ofMinutes(3);

    final Process process;
    private final Path log;

    Program(Path log, Map<String, String> environment, List<String> command) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(log.resolveSibling("").toFile());
        // The user's own Graft or Karaf must not be found instead of ours.
        builder.environment()
                .keySet()
                .removeIf(key -> key.matches("(GRAFT|KARAF)_.*") && !key.equals("GRAFT_JAVA_OPTS"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().putAll(environment);
        this.log = log;
        this.process =
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    /** Runs a command, and returns its output. */
    public static String run(Path log, String... command) throws IOException, InterruptedException {
        return new Program(log, Map.of(), List.of(command)).output(PATIENCE);
    }

    /** Returns a program of the JDK that runs the benchmark. */
    static String jdk(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    void send(String input) throws IOException {
        process.getOutputStream().write(input.getBytes(UTF_8));
        process.getOutputStream().flush();
    }

    String output(Duration patience) throws IOException, InterruptedException {
        process.getOutputStream().close();
        if (!process.waitFor(patience.toSeconds(), TimeUnit.SECONDS) || process.exitValue() != 0) {
            stop();
            throw failure("a command failed");
        }
        return Files.readString(log);
    }

    void await(String what, int pauseMillis, Callable<Boolean> condition) throws Exception {
        long start = System.nanoTime();
        while (!condition.call()) {
            if (!process.isAlive() || System.nanoTime() - start > PATIENCE.toNanos()) {
                throw failure("waited in vain for " + what);
            }
            Thread.sleep(pauseMillis);
        }
    }

    IOException failure(String what) {
        return new IOException(what + "; see " + log);
    }

    /** Every server's script ends in exec, so the process is the JVM. */
    public double residentMegabytes() throws IOException {
        return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                .filter(line -> line.startsWith("VmRSS:"))
                .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
                .findFirst()
                .orElseThrow(() -> failure("the server has ended"));
    }

    public Duration cpu() throws IOException {
        return process.info().totalCpuDuration().orElseThrow(() -> failure("the server has ended"));
    }

    /** Forces a full collection. The histogram's total reads the same with every collector. */
    public double liveHeapMegabytes() throws IOException, InterruptedException {
        String pid = String.valueOf(process.pid());
        String histogram = run(log.resolveSibling("histogram.log"), jdk("jcmd"), pid, "GC.class_histogram")
                .strip();
        return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1)) / (1024.0 * 1024);
    }

    void stop() {
        process.destroy();
        process.onExit()
                .completeOnTimeout(process, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
        process.destroyForcibly().onExit().join();
    }
}
