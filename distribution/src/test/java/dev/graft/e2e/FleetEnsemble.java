package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.retry.RetryNTimes;
import org.apache.curator.test.InstanceSpec;
import org.apache.curator.test.TestingCluster;
import org.apache.curator.test.TestingZooKeeperServer;

/** Three real ZooKeeper nodes, on loopback alone. */
final class FleetEnsemble implements AutoCloseable {
    private static final List<Logger> NOISY =
            List.of(Logger.getLogger("org.apache.zookeeper"), Logger.getLogger("org.apache.curator"));

    private final TestingCluster cluster;
    private int port = ThreadLocalRandom.current().nextInt(12_000, 30_000);

    FleetEnsemble(Path folder) throws Exception {
        NOISY.forEach(logger -> logger.setLevel(Level.OFF));
        // The limits are in ticks, and let a loaded machine stall for 20 seconds.
        Map<String, Object> settings = new HashMap<>(Map.of(
                "clientPortAddress", "127.0.0.1", "syncLimit", "40", "initLimit", "40", "maxSessionTimeout", "60000"));
        List<InstanceSpec> nodes = new ArrayList<>();
        for (int id = 1; id <= 3; id++) {
            Path data = Files.createDirectories(folder.resolve("zookeeper" + id + "/data"));
            nodes.add(new InstanceSpec(data.toFile(), port(), port(), port(), true, id, 500, 0, settings, "127.0.0.1"));
        }
        cluster = new TestingCluster(nodes);
        cluster.start();
    }

    /** Takes one below those that the system gives out, so that no client has it when a node comes back. */
    private int port() {
        while (true) {
            try (ServerSocket socket = new ServerSocket(++port, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                port += 20;
            }
        }
    }

    String connect() {
        return cluster.getConnectString();
    }

    /** @param credentials USER:PASSWORD, or empty for none */
    CuratorFramework client(String credentials) {
        CuratorFrameworkFactory.Builder builder = CuratorFrameworkFactory.builder()
                .connectString(connect())
                .ensembleTracker(false)
                .retryPolicy(new RetryNTimes(30, 500));
        if (!credentials.isEmpty()) {
            builder.authorization("digest", credentials.getBytes(UTF_8));
        }
        CuratorFramework client = builder.build();
        client.start();
        return client;
    }

    void loseQuorum() throws IOException {
        for (TestingZooKeeperServer node : cluster.getServers().subList(0, 2)) {
            node.stop();
        }
        // A leader takes writes until it notices, and the outcome of such a write is open.
        int last = cluster.getServers().get(2).getInstanceSpec().getPort();
        Graft.eventually(() -> {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), last)) {
                socket.setSoTimeout(20_000);
                socket.getOutputStream().write("srvr".getBytes(UTF_8));
                assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                        .contains("not currently serving");
            } catch (IOException closedAsItSteppedDown) {
                throw new AssertionError(closedAsItSteppedDown);
            }
        });
    }

    void regainQuorum() throws Exception {
        for (TestingZooKeeperServer node : cluster.getServers().subList(0, 2)) {
            node.restart();
        }
    }

    @Override
    public void close() throws IOException {
        cluster.close();
    }
}
