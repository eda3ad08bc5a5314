package dev.graft.http;

import dev.graft.runtime.CallFailure;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The heap that the bodies of calls share, from a body's first byte to its call's answer. */
final class BodyBudget {
    // What a byte takes as buffers and text, and an item of a list or object as trees.
    private static final int PER_BYTE = 6;
    private static final int PER_ITEM = 400;
    // So that no other client's bodies can keep an admin's verb out.
    private static final int FREE = 64 << 10;

    private final long most;
    private final AtomicLong taken = new AtomicLong();

    BodyBudget(long most) {
        this.most = most;
    }

    /** One JSON body. Past the budget it is only counted, since a client that is still sending would miss the answer. */
    final class Share {
        private @Nullable ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        private long cost = -FREE;
        private long held;
        private boolean quoted;
        private boolean escaped;

        synchronized void add(ByteBuffer part) {
            byte[] more = new byte[part.remaining()];
            part.get(more);
            for (byte one : more) {
                cost += PER_BYTE + (!quoted && (one == ',' || one == '[' || one == '{') ? PER_ITEM : 0);
                quoted ^= one == '"' && !escaped;
                escaped = one == '\\' && !escaped;
            }
            if (bytes == null) {
                return;
            }
            bytes.writeBytes(more);
            if (cost > held) {
                long all = taken.addAndGet(cost - held);
                held = cost;
                if (all > most) {
                    release();
                }
            }
        }

        /** Hands the body over, once. */
        synchronized byte[] take() {
            if (bytes == null) {
                throw cost > most
                        ? new CallFailure(CallFailure.Kind.TOO_LARGE, "the body is too large for the server's heap")
                        : new CallFailure(
                                CallFailure.Kind.UNAVAILABLE,
                                "the server is full: other bodies take up the memory that there is for them");
            }
            byte[] all = bytes.toByteArray();
            bytes = null;
            return all;
        }

        synchronized void release() {
            bytes = null;
            if (held > 0) {
                taken.addAndGet(-held);
                held = 0;
            }
        }
    }
}
