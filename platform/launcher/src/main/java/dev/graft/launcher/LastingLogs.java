package dev.graft.launcher;

import java.util.logging.LogManager;

/** Keeps {@code java.util.logging} joined to the log, which a plugin's reset or Java's own shutdown hook would part. */
public final class LastingLogs extends LogManager {
    @Override
    public void reset() {}
}
