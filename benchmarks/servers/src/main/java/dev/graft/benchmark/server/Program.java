package dev.graft.benchmark.server;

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

/** A process that the benchmark has started, with its output in a file. */
public final class Program {
    static final Duration PATIENCE = Duration.ofMinutes(3);

    private final Process process;
    private final Path log;

    Program(Path log, Map<String, String> environment, List<String> command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command).directory(log.resolveSibling("").toFile());
        // The user's own Graft or Karaf must not be found instead of ours.
        builder.environment().keySet().removeIf(key -> key.matches("(GRAFT|KARAF)_.*") && !key.endsWith("_OPTS"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().putAll(environment);
        this.log = log;
        this.process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    /** Runs a command in the log's folder, and returns its output. */
    public static String run(Path log, List<String> command) throws IOException, InterruptedException {
        return new Program(log, Map.of(), command).output();
    }

    /** Returns a program of the JDK that runs the benchmark. */
    public static String jdk(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    String output() throws IOException, InterruptedException {
        process.getOutputStream().close();
        if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS) || process.exitValue() != 0) {
            stop();
            throw failure("a command failed");
        }
        return Files.readString(log);
    }

    void await(String what, Duration pause, Callable<Boolean> condition) throws Exception {
        long start = System.nanoTime();
        while (!condition.call()) {
            if (!process.isAlive() || System.nanoTime() - start > PATIENCE.toNanos()) {
                throw failure("waited in vain for " + what);
            }
            Thread.sleep(pause.toMillis());
        }
    }

    IOException failure(String what) {
        return new IOException(what + "; see " + log);
    }

    Process process() {
        return process;
    }

    /** Every server's script ends in exec, so the process is the JVM. */
    public double residentMegabytes() throws IOException {
        return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                .filter(line -> line.startsWith("VmRSS:"))
                .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
                .findFirst()
                .orElseThrow(() -> failure("the server has ended"));
    }

    /** Waits, and returns the percentage of one core that the process used meanwhile. */
    public double cpuPercent(Duration window) throws IOException, InterruptedException {
        Duration before = cpu();
        Thread.sleep(window.toMillis());
        return 100.0 * cpu().minus(before).toNanos() / window.toNanos();
    }

    private Duration cpu() throws IOException {
        return process.info().totalCpuDuration().orElseThrow(() -> failure("the server has ended"));
    }

    /** Forces a full collection. The histogram's total reads the same with every collector. */
    public double liveHeapMegabytes() throws IOException, InterruptedException {
        String histogram = run(
                        log.resolveSibling("histogram.log"),
                        List.of(jdk("jcmd"), String.valueOf(process.pid()), "GC.class_histogram"))
                .strip();
        return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1)) / (1024.0 * 1024);
    }

    public List<String> arguments() {
        return List.of(process.info().arguments().orElseThrow());
    }

    void stop() {
        process.destroy();
        process.onExit()
                .completeOnTimeout(process, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
        process.destroyForcibly().onExit().join();
    }
}
