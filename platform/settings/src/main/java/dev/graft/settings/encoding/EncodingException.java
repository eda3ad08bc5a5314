package dev.graft.settings.encoding;

import java.util.OptionalInt;

/** Bytes that cannot be read as text without a guess. The message gives the cause and the remedy. */
public final class EncodingException extends Exception {
    private final OptionalInt line;

    EncodingException(int line, String message) {
        super(message);
        this.line = OptionalInt.of(line);
    }

    /** The file as a whole is not text. */
    EncodingException() {
        super("the file is binary, or text in an unknown encoding; save it as plain UTF-8 text");
        this.line = OptionalInt.empty();
    }

    /** Returns the line at fault, unless the whole file is. */
    public OptionalInt line() {
        return line;
    }
}
