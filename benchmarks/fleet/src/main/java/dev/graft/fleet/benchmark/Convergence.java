package dev.graft.fleet.benchmark;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.logging.LogManager;
import org.apache.curator.test.InstanceSpec;
import org.apache.curator.test.TestingCluster;

/** Prints the time from a proposal until all members run it. It takes the archive, and the simulated fleets' sizes. */
public final class Convergence {
    private static final int WARM_UPS = 2;
    private static final int ROUNDS = 5;

    private Convergence() {}

    public static void main(String[] arguments) throws Exception {
        LogManager.getLogManager().reset();
        Path folder = Files.createTempDirectory(Path.of("target"), "fleet").toAbsolutePath();
        try (TestingCluster ensemble = ensemble(folder)) {
            ensemble.start();
            String settings = """
                    connect = %s
                    password = benchmark
                    session-timeout = 60s
                    rollout.soak = 0s
                    """.formatted(ensemble.getConnectString());
            System.out.println("| Members | Median | Fastest | Slowest |\n|---|---|---|---|");
            measure("3 real", new RealFleet(Path.of(arguments[0]), folder, settings + "name = real\n"));
            for (String size : Arrays.copyOfRange(arguments, 1, arguments.length)) {
                measure(
                        size + " simulated",
                        new SimulatedFleet(
                                Integer.parseInt(size), folder.resolve(size), settings + "name = of-" + size + "\n"));
            }
        } finally {
            new ProcessBuilder("rm", "-rf", folder.toString()).start().waitFor();
        }
    }

    private static void measure(String members, Fleet fleet) throws Exception {
        try (fleet) {
            List<Double> seconds = new ArrayList<>();
            for (int round = 0; round < WARM_UPS + ROUNDS; round++) {
                seconds.add(fleet.rollOut(round) / 1e9);
            }
            List<Double> sorted = seconds.stream().skip(WARM_UPS).sorted().toList();
            System.out.printf(
                    "| %s | %.2f s | %.2f s | %.2f s |%n",
                    members, sorted.get(ROUNDS / 2), sorted.get(0), sorted.get(ROUNDS - 1));
        }
    }

    private static TestingCluster ensemble(Path folder) throws IOException {
        List<InstanceSpec> nodes = new ArrayList<>();
        for (int id = 1; id <= 3; id++) {
            nodes.add(new InstanceSpec(
                    Files.createDirectories(folder.resolve("node" + id + "/data"))
                            .toFile(),
                    freePort(),
                    freePort(),
                    freePort(),
                    false,
                    id,
                    3000,
                    0,
                    Map.of("clientPortAddress", "127.0.0.1", "clientPortListenBacklog", "1024"),
                    "127.0.0.1"));
        }
        return new TestingCluster(nodes);
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
