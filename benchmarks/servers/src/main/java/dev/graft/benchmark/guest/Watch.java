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
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls the subject when the harness asks, and costs nothing in between. The other end is the harness's Probe. */
public final class Watch {
    public static final String PORT = "BENCHMARK_PORT";

    private static final long PAUSE_NANOS = 500_000;
    private static final long AFTERMATH_NANOS = 100_000_000;

    private final Supplier<@Nullable Object> subject;
    private long gap;
    private long lastCall;
    private boolean absent;

    /** @param subject gives the answer, or null while there is no service */
    Watch(Supplier<@Nullable Object> subject) {
        this.subject = subject;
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
            for (String expected = in.readLine(); expected != null; expected = in.readLine()) {
                out.println(call());
                while (!expected.equals(call())) {
                    LockSupport.parkNanos(PAUSE_NANOS);
                }
                long seen = System.nanoTime();
                // A gap could also open when the old version goes, after the new one has answered.
                while (System.nanoTime() - seen < AFTERMATH_NANOS) {
                    LockSupport.parkNanos(PAUSE_NANOS);
                    call();
                }
                out.println(seen);
                out.println(takeGap());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    synchronized @Nullable Object call() {
        Object answer = subject.get();
        long now = System.nanoTime();
        gap += absent ? now - lastCall : 0;
        absent = answer == null;
        lastCall = now;
        return answer;
    }

    private synchronized long takeGap() {
        long nanos = gap;
        gap = 0;
        return nanos;
    }
}
