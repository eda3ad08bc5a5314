package dev.graft.fleet.member;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/**
 * Takes the place of the log of ZooKeeper's client. That writes a stack trace for each attempt to connect, and the
 * records themselves when it debugs; but it is the only place that tells why an attempt failed.
 */
final class ClientLog extends Handler {
    static final ClientLog INSTANCE = new ClientLog();

    // A logger's handlers last only while the logger is held.
    private final List<Logger> held = List.of(
            Logger.getLogger("org.apache.zookeeper"),
            Logger.getLogger("org.apache.curator"),
            Logger.getLogger("io.netty"));
    private volatile String failure = "";

    /** Begins to listen, and forgets what has failed so far. */
    synchronized void reset() {
        failure = "";
        for (Logger logger : held) {
            logger.setUseParentHandlers(false);
            logger.removeHandler(this);
            logger.addHandler(this);
        }
    }

    /** Returns the latest cause in brackets, or nothing. */
    String failure() {
        return failure;
    }

    @Override
    public void publish(LogRecord entry) {
        Throwable thrown = entry.getThrown();
        // The client's own exceptions only say that the connection has ended.
        if (thrown != null
                && entry.getLevel().intValue() >= Level.WARNING.intValue()
                && !thrown.getClass().getName().startsWith("org.apache.")) {
            failure = " (" + cause(thrown) + ")";
        }
    }

    static String cause(Throwable thrown) {
        return thrown.getCause() != null
                ? cause(thrown.getCause())
                : requireNonNullElse(thrown.getMessage(), thrown.getClass().getSimpleName());
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
