package dev.graft.http;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.dispatch.CallFailure;
import dev.graft.runtime.dispatch.Caller;
import dev.graft.runtime.dispatch.Job;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** A caller that gets one JSON object when the command has ended. */
final class WholeAnswer implements Caller {
    private static final int MOST_MESSAGES = 100;
    private static final int MOST_CHARACTERS = 16 << 20;

    private final StringBuilder output = new StringBuilder();
    private final List<Object> messages = new CopyOnWriteArrayList<>();
    private final InputStream input;
    private @Nullable Job call;

    WholeAnswer(InputStream input) {
        this.input = input;
    }

    /** Runs the command on this thread. The answer may leave from another, if the command ignores a cancellation. */
    void serve(Job job, Answers answers) {
        call = job;
        var unused = job.answer().thenAccept(answer -> {
            CallFailure failure = answer.failure();
            Map<String, Object> body = failure == null
                    ? new LinkedHashMap<>()
                    : Answers.document(failure.kind().status(), failure.detail());
            body.put("output", text());
            if (!messages.isEmpty()) {
                body.put("messages", messages);
            }
            if (failure == null) {
                body.put("result", answer.result());
                body.put("revision", answer.revision());
                answers.send(body);
            } else {
                answers.problem(failure.kind().status(), body);
            }
        });
        job.run();
    }

    private synchronized String text() {
        return output.toString();
    }

    @Override
    public synchronized void output(String text) {
        if (output.length() + (long) text.length() <= MOST_CHARACTERS) {
            output.append(text);
        } else {
            requireNonNull(call)
                    .cancel("its output is over 16 MB; ask for a stream with \"Accept: " + EventStream.TYPE + "\"");
        }
    }

    @Override
    public void event(Map<String, Object> event) {
        if ("message".equals(event.get("type")) && messages.size() < MOST_MESSAGES) {
            messages.add(event.getOrDefault("text", ""));
        }
    }

    @Override
    public InputStream input() {
        return input;
    }
}
