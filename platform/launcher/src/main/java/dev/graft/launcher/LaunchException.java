package dev.graft.launcher;

/** A start that cannot go ahead, with one line that says why. */
public final class LaunchException extends Exception {
    LaunchException(String message) {
        super(message);
    }
}
