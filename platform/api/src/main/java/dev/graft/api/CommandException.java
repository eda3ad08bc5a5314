package dev.graft.api;

import org.jspecify.annotations.Nullable;

/** A failure meant for the user, who sees its message and no stack trace. */
public class CommandException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Fails with a message that says what went wrong and how to mend it. */
    public CommandException(String message) {
        super(message);
    }

    /** Fails with a message for the user, who does not see the cause. */
    public CommandException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
