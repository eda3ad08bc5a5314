package dev.graft.launcher;

import java.util.logging.LogManager;

/** Keeps the log open while the server stops; Java's own shutdown hook would close it at once. */
public final class LastingLogs extends LogManager {
    @Override
    public void reset() {}
}
