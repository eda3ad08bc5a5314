package dev.graft.fleet.member;

import static java.util.Objects.requireNonNullElse;

import dev.graft.log.Log;
import java.util.List;

/**
 * Takes the place of the log of ZooKeeper's client. That writes a stack trace for each attempt to connect, and the
 * records themselves when it debugs; but it is the only place that tells why an attempt failed.
 */
final class ClientLog {
    static final ClientLog INSTANCE = new ClientLog();

    private volatile String failure = "";

    /** Begins to listen, and forgets what has failed so far. */
    void reset() {
        failure = "";
        for (String logger : List.of("org.apache.zookeeper", "org.apache.curator", "io.netty")) {
            Log.get().divert(logger, this::note);
        }
    }

    /** Returns the latest cause in brackets, or nothing. */
    String failure() {
        return failure;
    }

    private void note(Throwable thrown) {
        // The client's own exceptions only say that the connection has ended.
        if (!thrown.getClass().getName().startsWith("org.apache.")) {
            failure = " (" + cause(thrown) + ")";
        }
    }

    static String cause(Throwable thrown) {
        return thrown.getCause() != null
                ? cause(thrown.getCause())
                : requireNonNullElse(thrown.getMessage(), thrown.getClass().getSimpleName());
    }
}
