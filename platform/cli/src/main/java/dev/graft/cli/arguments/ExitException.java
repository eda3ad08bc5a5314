package dev.graft.cli.arguments;

/** The end of a run that did not succeed. */
public final class ExitException extends Exception {
    public static final int FAILED = 1;
    public static final int USAGE = 2;
    public static final int NO_SERVER = 3;
    public static final int INTERRUPTED = 130;

    public final int status;

    public ExitException(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }
}
