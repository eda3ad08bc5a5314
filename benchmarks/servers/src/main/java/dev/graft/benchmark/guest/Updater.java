package dev.graft.benchmark.guest;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/**
 * Updates a configuration as often as the file {@code updates} says. It answers in {@code updates.done} with the mean
 * microseconds of an update, those of a synced append to a file, and the heap's kilobytes after a full collection.
 */
public final class Updater implements BundleActivator {
    private static final int MOST_SYNCS = 500;

    private int count = 1_000_000;

    @Override
    public void start(BundleContext context) {
        Path home = Path.of(context.getBundle().getHeaders().get("Home"));
        Thread thread = new Thread(() -> serve(context, home), "benchmark updater");
        thread.setDaemon(true);
        thread.start();
    }

    private void serve(BundleContext context, Path home) {
        try {
            while (true) {
                Thread.sleep(100);
                if (Files.exists(home.resolve("updates"))) {
                    int updates = Integer.parseInt(Files.readString(home.resolve("updates")));
                    Files.delete(home.resolve("updates"));
                    String answer = update(context, updates) + " "
                            + sync(home.resolve("synced"), Math.min(updates, MOST_SYNCS)) + " " + heap();
                    Files.move(Files.writeString(home.resolve("updates.next"), answer), home.resolve("updates.done"));
                }
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private double update(BundleContext context, int times) throws IOException {
        Configuration state = context.getService(context.getServiceReference(ConfigurationAdmin.class))
                .getConfiguration("state", "?");
        long start = System.nanoTime();
        for (int i = 0; i < times; i++) {
            state.update(FrameworkUtil.asDictionary(Map.of("count", ++count, "name", "updater")));
        }
        return (System.nanoTime() - start) / 1e3 / times;
    }

    private static double sync(Path file, int times) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            long start = System.nanoTime();
            for (int i = 0; i < times; i++) {
                channel.write(ByteBuffer.allocate(256));
                channel.force(true);
            }
            return (System.nanoTime() - start) / 1e3 / times;
        }
    }

    private static double heap() throws InterruptedException {
        // What a server does after a write belongs to it.
        Thread.sleep(1000);
        long least = Long.MAX_VALUE;
        // The serial collector leaves some dead space in place, except at every fourth full collection.
        for (int i = 0; i < 4; i++) {
            System.gc();
            least = Math.min(
                    least,
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
        }
        return least / 1024.0;
    }

    @Override
    public void stop(BundleContext context) {}
}
