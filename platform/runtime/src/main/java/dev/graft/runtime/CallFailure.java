package dev.graft.runtime;

import static java.util.Objects.requireNonNull;

import dev.graft.access.Rights;
import dev.graft.settings.tree.Keys;
import java.util.Collection;
import java.util.TreeSet;

/** A call that gives no answer, with the message for its caller. */
public final class CallFailure extends RuntimeException {
    /** Why, as the HTTP status that says it. */
    public enum Kind {
        USAGE(400),
        FORBIDDEN(403),
        UNKNOWN(404),
        REJECTED(409),
        TOO_LARGE(413),
        FAILED(422),
        CRASHED(500),
        UNAVAILABLE(503),
        TIMED_OUT(504);

        private final int status;

        Kind(int status) {
            this.status = status;
        }

        public int status() {
            return status;
        }
    }

    private final Kind kind;

    public CallFailure(Kind kind, String message) {
        super(message, null, false, false);
        this.kind = kind;
    }

    public static CallFailure unknown(String what, String name, Collection<String> known) {
        return new CallFailure(
                Kind.UNKNOWN, "unknown " + what + " \"" + name + "\"" + Keys.hint(name, new TreeSet<>(known)));
    }

    public static CallFailure forbidden(Rights rights, String action) {
        return new CallFailure(Kind.FORBIDDEN, rights.refusal(action));
    }

    public static CallFailure misuse(String message) {
        return new CallFailure(Kind.USAGE, message);
    }

    public Kind kind() {
        return kind;
    }

    public String detail() {
        return requireNonNull(getMessage());
    }
}
