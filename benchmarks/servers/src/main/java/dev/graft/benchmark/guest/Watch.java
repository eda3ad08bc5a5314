package dev.graft.benchmark.guest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls the subject when the harness asks, and costs nothing in between. The other end is the harness's Probe. */
public final class Watch {
    public static final String PORT = "BENCHMARK_PORT";
    public static final String CENSUS = "census";

    private static final long PAUSE_NANOS = 500_000;
    private static final long AFTERMATH_NANOS = 100_000_000;

    private final Supplier<@Nullable Object> subject;
    private final LongSupplier census;
    private long calls;
    private long failed;
    private long gap;
    private long lastCall;
    private boolean absent;

    /**
     * @param subject gives the answer, or null while there is no service
     * @param census counts the subjects that have their settings
     */
    Watch(Supplier<@Nullable Object> subject, LongSupplier census) {
        this.subject = subject;
        this.census = census;
    }

    /** Does nothing in a home that is started by hand. */
    void start() {
        String port = System.getenv(PORT);
        if (port != null) {
            Thread thread = new Thread(() -> serve(Integer.parseInt(port)), "benchmark watch");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private void serve(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setTcpNoDelay(true);
            BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            PrintWriter out = new PrintWriter(socket.getOutputStream(), true, UTF_8);
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                if (line.equals(CENSUS)) {
                    out.println(census.getAsLong());
                } else {
                    await(line, out);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void await(String expected, PrintWriter out) {
        reset();
        out.println(call());
        while (!expected.equals(call())) {
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        long seen = System.nanoTime();
        out.println(seen);
        // A gap could also open when the old version goes, after the new one has answered.
        while (System.nanoTime() - seen < AFTERMATH_NANOS) {
            LockSupport.parkNanos(PAUSE_NANOS);
            call();
        }
        out.println(tally());
    }

    synchronized @Nullable Object call() {
        Object answer = subject.get();
        long now = System.nanoTime();
        if (absent) {
            gap += now - lastCall;
        }
        absent = answer == null;
        lastCall = now;
        calls++;
        failed += absent ? 1 : 0;
        return answer;
    }

    private synchronized void reset() {
        calls = 0;
        failed = 0;
        gap = 0;
        absent = false;
    }

    private synchronized String tally() {
        return calls + " " + failed + " " + gap;
    }
}
