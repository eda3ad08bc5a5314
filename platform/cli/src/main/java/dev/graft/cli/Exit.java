package dev.graft.cli;

/** The end of a run that did not succeed. */
final class Exit extends Exception {
    static final int FAILED = 1;
    static final int USAGE = 2;
    static final int NO_SERVER = 3;
    static final int INTERRUPTED = 130;

    final int status;

    Exit(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }
}
