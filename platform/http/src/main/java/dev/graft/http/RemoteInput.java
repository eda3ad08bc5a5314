package dev.graft.http;

import dev.graft.access.Rights;
import dev.graft.runtime.CallFailure;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A caller's standard input, which it sends as the body of a second request. It is asked for only when the command
 * first reads, so a command that does not read leaves the input to the rest of the caller's script.
 */
final class RemoteInput extends InputStream {
    private final String id = UUID.randomUUID().toString();
    private final Map<String, RemoteInput> waiting;
    private final String key;
    private final Exchange caller;
    private final AtomicBoolean asked = new AtomicBoolean();
    private final CompletableFuture<InputStream> source = new CompletableFuture<>();
    private final CompletableFuture<Void> closed = new CompletableFuture<>();

    RemoteInput(Map<String, RemoteInput> waiting, Rights rights, Exchange caller) {
        this.key = key(rights, id);
        this.waiting = waiting;
        this.caller = caller;
    }

    static String key(Rights rights, String id) {
        return rights.name() + "/" + id;
    }

    void connect(InputStream body, Runnable onClose) {
        source.complete(body);
        var unused = closed.thenRun(onClose);
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        if (closed.isDone()) {
            throw new IOException("the input is closed");
        }
        if (asked.compareAndSet(false, true)) {
            waiting.put(key, this);
            caller.event(Map.of("type", "input", "path", "/api/v1/inputs/" + id));
        }
        try {
            return source.get().read(buffer, offset, length);
        } catch (InterruptedException | ExecutionException e) {
            throw new InterruptedIOException("the call was cancelled");
        } catch (IOException brokenOff) {
            caller.cancel(CallFailure.Kind.UNAVAILABLE, "its input broke off");
            throw brokenOff;
        }
    }

    @Override
    public void close() {
        waiting.remove(key);
        source.completeExceptionally(new EOFException());
        closed.complete(null);
    }
}
