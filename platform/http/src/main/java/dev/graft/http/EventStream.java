package dev.graft.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.access.Rights;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Job;
import dev.graft.runtime.Supervisor;
import dev.graft.settings.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;

/** A caller that gets one JSON event a line while the command runs on another thread. */
final class EventStream extends Exchange {
    static final String TYPE = "application/x-ndjson";

    private static final int BACKLOG = 1024;
    private static final int LONGEST_ITEM = 4096;
    private static final Object WAKE = new Object();
    // A write is the only way to learn that the caller has left, so a silent stream still sends something.
    private static final Duration PULSE = Duration.ofMillis(250);

    private final BlockingQueue<Object> queue = new LinkedBlockingQueue<>(BACKLOG);
    private final StringBuilder text = new StringBuilder();
    private final Supervisor supervisor;
    private final InputStream input;
    private volatile boolean ended;

    EventStream(
            Supervisor supervisor,
            Request request,
            Responder responder,
            RequestBody body,
            Rights rights,
            Map<String, RemoteInput> inputs) {
        super(request, responder);
        this.supervisor = supervisor;
        this.input = body.offersInput() ? new RemoteInput(inputs, rights, this) : body.input();
    }

    @Override
    void serve(CompletableFuture<Job.Answer> answer, Runnable run) {
        // A caller may read as slowly as it likes, as a pager does.
        endPoint.setIdleTimeout(0);
        responder.response().getHeaders().put(HttpHeader.CONTENT_TYPE, TYPE).put(HttpHeader.CONNECTION, "close");
        // Or else nginx holds the events back until the command has ended.
        responder.response().getHeaders().put("X-Accel-Buffering", "no");
        var unused = answer.thenRun(() -> queue.offer(WAKE));
        supervisor.spawn("call", run);
        try (input) {
            boolean last;
            do {
                last = answer.isDone();
                String lines = drain(last ? Duration.ZERO : PULSE) + (last ? line(ending(answer.join())) : "");
                String sent = lines.isEmpty() && !answer.isDone() ? line(Map.of("type", "alive")) : lines;
                Content.Sink.write(responder.response(), last, UTF_8.encode(sent));
            } while (!last);
            responder.callback().succeeded();
        } catch (IOException | InterruptedException e) {
            cancel(CallFailure.Kind.UNAVAILABLE, "its caller left");
            responder.callback().failed(new org.eclipse.jetty.io.EofException(e));
        } finally {
            ended = true;
        }
    }

    /** Returns the waiting events as lines, with runs of output as one. */
    private String drain(Duration patience) throws InterruptedException {
        List<Object> batch = new ArrayList<>();
        Optional.ofNullable(queue.poll(patience.toMillis(), TimeUnit.MILLISECONDS))
                .ifPresent(batch::add);
        queue.drainTo(batch);
        StringBuilder lines = new StringBuilder();
        for (Object item : batch) {
            if (item instanceof String output) {
                text.append(output);
            } else if (item instanceof Map<?, ?> event) {
                lines.append(takeText()).append(line(event));
            }
        }
        return lines + takeText();
    }

    private String takeText() {
        // Half of a surrogate pair cannot be encoded, so it waits for the other.
        int whole =
                text.length() - (!text.isEmpty() && Character.isHighSurrogate(text.charAt(text.length() - 1)) ? 1 : 0);
        String line = whole == 0 ? "" : line(Map.of("type", "output", "text", text.substring(0, whole)));
        text.delete(0, whole);
        return line;
    }

    private static Map<String, Object> ending(Job.Answer answer) {
        CallFailure failure = answer.failure();
        if (failure == null) {
            return Map.of("type", "result", "result", answer.result(), "revision", answer.revision());
        }
        Map<String, Object> error = Responder.document(failure.kind().status(), failure.detail());
        error.put("type", "error");
        return error;
    }

    private static String line(Map<?, ?> event) {
        Map<Object, Object> typeFirst = new TreeMap<>(
                Comparator.comparing((Object key) -> !key.equals("type")).thenComparing(Object::toString));
        typeFirst.putAll(event);
        return Json.write(typeFirst) + "\n";
    }

    @Override
    public void output(String output) {
        for (int start = 0; start < output.length(); start += LONGEST_ITEM) {
            put(output.substring(start, Math.min(output.length(), start + LONGEST_ITEM)));
        }
    }

    @Override
    public void event(Map<String, Object> event) {
        // Later progress says all that earlier progress did, so it is not worth holding up the command.
        if (queue.size() < BACKLOG / 4 || !"progress".equals(event.get("type"))) {
            put(event);
        }
    }

    private void put(Object item) {
        try {
            boolean queued = queue.offer(item);
            while (!queued && !ended) {
                queued = queue.offer(item, PULSE.toMillis(), TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public InputStream input() {
        return input;
    }
}
