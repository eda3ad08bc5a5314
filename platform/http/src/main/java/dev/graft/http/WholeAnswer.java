package dev.graft.http;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Job;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.BufferUtil;

/** A caller that gets one JSON object when the command has ended. */
final class WholeAnswer extends Exchange {
    private static final int MOST_MESSAGES = 100;
    private static final int MOST_CHARACTERS = 16 << 20;
    private static final String TOO_LONG =
            "its output is over 16 MB; ask for a stream with \"Accept: " + EventStream.TYPE + "\"";

    private final StringBuilder output = new StringBuilder();
    private final List<Object> messages = new ArrayList<>();
    private final InputStream input;
    private int looks;
    private boolean answered;
    private boolean cut;

    WholeAnswer(Request request, Responder responder, InputStream input) {
        super(request, responder);
        this.input = input;
    }

    /** Runs the command on this thread. The answer may leave from another, if the command ignores a cancellation. */
    @Override
    void serve(CompletableFuture<Job.Answer> answer, Runnable run) {
        var unused = answer.thenApply(this::failedIfCut).thenAccept(ended -> {
            Map<String, Object> body = body(ended);
            if (ended.failure() == null) {
                responder.send(body);
            } else {
                responder.problem(ended.status(), body);
            }
        });
        run.run();
    }

    /** A verb runs to its end though it is cancelled. */
    private synchronized Job.Answer failedIfCut(Job.Answer answer) {
        return cut && answer.failure() == null
                ? new Job.Answer(
                        answer.result(), answer.revision(), new CallFailure(CallFailure.Kind.UNAVAILABLE, TOO_LONG))
                : answer;
    }

    private synchronized Map<String, Object> body(Job.Answer answer) {
        answered = true;
        CallFailure failure = answer.failure();
        Map<String, Object> body =
                failure == null ? new LinkedHashMap<>() : Responder.document(answer.status(), failure.detail());
        body.put("output", output.toString());
        if (!messages.isEmpty()) {
            body.put("messages", List.copyOf(messages));
        }
        if (failure == null) {
            body.put("result", answer.result());
            body.put("revision", answer.revision());
        }
        return body;
    }

    /** Jetty reads nothing while a request is handled, so only a read of ours finds the end of the connection. */
    @Override
    synchronized boolean isAbandoned() {
        if (answered || ++looks == 1) {
            return false;
        } else if (looks == 2) {
            request.addIdleTimeoutListener(timeout -> false);
        }
        try {
            int count = endPoint.fill(BufferUtil.allocate(1));
            if (count > 0) {
                // That byte began a pipelined request, which its client sends again if the connection closes.
                responder.response().getHeaders().put(HttpHeader.CONNECTION, "close");
            }
            return count < 0;
        } catch (IOException e) {
            return true;
        }
    }

    @Override
    public synchronized void output(String text) {
        cut |= output.length() + (long) text.length() > MOST_CHARACTERS;
        if (cut) {
            cancel(CallFailure.Kind.UNAVAILABLE, TOO_LONG);
        } else {
            output.append(text);
        }
    }

    @Override
    public synchronized void event(Map<String, Object> event) {
        if ("message".equals(event.get("type")) && messages.size() < MOST_MESSAGES) {
            messages.add(event.getOrDefault("text", ""));
        }
    }

    @Override
    public InputStream input() {
        return input;
    }
}
