package dev.graft.http;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Supervisor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.thread.Invocable;

/** Receives a request's body, and holds no thread while it waits for more. */
record Reception(Request request, Responder responder, Holder holder, Pace pace, Sink sink, Supervisor supervisor) {
    /** Takes a body in parts. A {@link CallFailure} that it throws is the answer. */
    interface Sink {
        void accept(ByteBuffer part) throws IOException;

        /** Answers the request, once the whole body has come. */
        void end() throws IOException;
    }

    /** Reads what has come, and goes on when more does. */
    void read() throws IOException {
        for (Content.Chunk chunk = request.read(); chunk != null; chunk = request.read()) {
            if (Content.Chunk.isFailure(chunk)) {
                fail(chunk.getFailure());
                return;
            }
            Optional<String> slow = pace.fault(System.nanoTime(), chunk.remaining());
            boolean last = chunk.isLast();
            try {
                sink.accept(chunk.getByteBuffer());
            } finally {
                chunk.release();
            }
            if (!holder.isValid()) {
                responder.unauthorized("the token has been revoked");
                return;
            } else if (last) {
                sink.end();
                return;
            } else if (slow.isPresent()) {
                responder.problem(HttpStatus.REQUEST_TIMEOUT_408, slow.get());
                return;
            }
        }
        // A call blocks its thread, and Jetty would hold the request's timeouts back behind this callback.
        request.demand(Invocable.from(
                Invocable.InvocationType.NON_BLOCKING,
                () -> request.getComponents().getExecutor().execute(() -> responder.attempt(supervisor, this::read))));
    }

    private void fail(Throwable failure) {
        if (failure instanceof TimeoutException) {
            responder.problem(HttpStatus.REQUEST_TIMEOUT_408, "the rest of the body has not come");
        } else {
            responder.problem(HttpStatus.BAD_REQUEST_400, "the body has broken off");
        }
    }
}
