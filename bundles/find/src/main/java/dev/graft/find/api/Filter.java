package dev.graft.find.api;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** Decides which files {@code find} lists. Concurrent calls share one instance, so it must hold no state. */
@ConsumerType
public interface Filter {
    /**
     * Tells whether a file passes. It runs on the call's thread, which is interrupted if the call is cancelled.
     *
     * @throws IOException if it cannot tell; the file is skipped, and the user sees its path and the message
     */
    boolean accepts(Candidate file) throws IOException;
}
