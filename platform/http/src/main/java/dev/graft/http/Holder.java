package dev.graft.http;

import dev.graft.access.Rights;
import java.util.function.BooleanSupplier;

/** Whoever has sent a request, with a token or a console session that may end while the request waits. */
record Holder(Rights rights, BooleanSupplier validity) {
    boolean isValid() {
        return validity.getAsBoolean();
    }
}
