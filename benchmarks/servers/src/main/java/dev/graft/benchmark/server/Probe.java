package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.benchmark.guest.Watch;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.net.Socket;
import java.util.Arrays;

/** The harness's end of the line to a server's {@link Watch}. */
public final class Probe implements AutoCloseable {
    /** The calls of one watch, and how long there was no service. */
    public record Tally(long calls, long failed, double gapMillis) {}

    private final Socket socket;
    private final BufferedReader in;
    private final PrintWriter out;

    Probe(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        socket.setSoTimeout((int) Program.PATIENCE.toMillis());
        in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
        out = new PrintWriter(socket.getOutputStream(), true, UTF_8);
    }

    /** Has the subject called until it gives this answer, and returns the one that it gives now. */
    String watch(String expected) throws IOException {
        out.println(expected);
        return line();
    }

    /** Waits for the answer, and returns its {@code nanoTime}, which on Linux is one clock for all processes. */
    public long seen() throws IOException {
        return Long.parseLong(line());
    }

    /** Waits for the watch to end, a little after the answer. */
    public Tally tally() throws IOException {
        long[] numbers = Arrays.stream(line().split(" ")).mapToLong(Long::parseLong).toArray();
        return new Tally(numbers[0], numbers[1], numbers[2] / 1e6);
    }

    /** Counts the plain bundles that have their settings. */
    int census() throws IOException {
        out.println(Watch.CENSUS);
        return Integer.parseInt(line());
    }

    private String line() throws IOException {
        String line = in.readLine();
        if (line == null) {
            throw new EOFException("the server has ended");
        }
        return line;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
