package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.benchmark.guest.Watch;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.net.Socket;

/** The harness's end of the line to a server's {@link Watch}. Times are {@code nanoTime}, one clock on Linux. */
final class Probe implements AutoCloseable {
    record Sight(long time, long gapNanos) {}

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

    /** Waits for the watch to end, a little after the answer has come. */
    Sight sight() throws IOException {
        return new Sight(Long.parseLong(line()), Long.parseLong(line()));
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
