package dev.graft.benchmark.load;

import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import org.HdrHistogram.Histogram;

/** Calls hello on 16 connections from one thread. Each sends its next call when it has the answer to its last. */
public final class Load implements AutoCloseable {
    private static final int CONNECTIONS = 16;

    /** The right answers in a stretch of time. */
    public record Window(double perSecond, double p99Millis) {}

    private final Endpoint endpoint;
    private final Selector selector = Selector.open();
    private long calls;
    private long failed;

    public Load(Endpoint endpoint) throws IOException {
        this.endpoint = endpoint;
    }

    public Window run(Duration length) throws IOException {
        Histogram nanos = new Histogram(3);
        long start = System.nanoTime();
        for (int i = 0; i < CONNECTIONS; i++) {
            new Connection(endpoint, selector).send();
        }
        int open = CONNECTIONS;
        while (open > 0) {
            if (selector.select(Endpoint.PATIENCE_MILLIS) == 0) {
                throw new IOException(open + " calls got no answer");
            }
            boolean more = System.nanoTime() - start < length.toNanos();
            for (SelectionKey key : selector.selectedKeys()) {
                open -= advance((Connection) key.attachment(), nanos, more) ? 0 : 1;
            }
            selector.selectedKeys().clear();
        }
        if (nanos.getTotalCount() == 0) {
            throw new IOException("none of " + calls + " calls got the right answer");
        }
        return new Window(
                nanos.getTotalCount() * 1e9 / (System.nanoTime() - start), nanos.getValueAtPercentile(99) / 1e6);
    }

    /** Reads what has come, and tells whether a call is still under way on the connection or its successor. */
    private boolean advance(Connection connection, Histogram nanos, boolean more) throws IOException {
        try {
            String answer = connection.receive();
            if (answer == null) {
                return true;
            }
            if (Connection.isRight(answer)) {
                calls++;
                nanos.recordValue(connection.nanosSinceSent());
            } else {
                fail(answer);
            }
            if (more) {
                connection.send();
                return true;
            }
        } catch (IOException e) {
            fail(e.toString());
        }
        connection.close();
        if (more) {
            new Connection(endpoint, selector).send();
        }
        return more;
    }

    private void fail(String cause) {
        calls++;
        if (failed++ == 0) {
            System.err.println("the first failed call: " + cause);
        }
    }

    /** Counts all calls so far, the failed ones too. */
    public long calls() {
        return calls;
    }

    public long failed() {
        return failed;
    }

    @Override
    public void close() throws IOException {
        for (SelectionKey key : selector.keys()) {
            key.channel().close();
        }
        selector.close();
    }
}
