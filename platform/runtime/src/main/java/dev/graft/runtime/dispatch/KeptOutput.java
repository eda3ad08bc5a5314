package dev.graft.runtime.dispatch;

import dev.graft.runtime.Caller;
import java.io.InputStream;
import java.util.Map;
import java.util.function.Consumer;

/** The caller of a call that the server or a plugin makes. It keeps the beginning of the output, and has no input. */
public final class KeptOutput implements Caller {
    private final int most;
    private final Consumer<String> onMessage;
    private final StringBuilder text = new StringBuilder();
    private boolean cut;

    /** @param most how many characters are kept */
    public KeptOutput(int most, Consumer<String> onMessage) {
        this.most = most;
        this.onMessage = onMessage;
    }

    @Override
    public synchronized void output(String more) {
        cut |= more.length() > most - text.length();
        text.append(more, 0, Math.min(more.length(), most - text.length()));
    }

    @Override
    public void event(Map<String, Object> event) {
        if ("message".equals(event.get("type"))) {
            onMessage.accept(String.valueOf(event.get("text")));
        }
    }

    @Override
    public InputStream input() {
        return InputStream.nullInputStream();
    }

    public synchronized String text() {
        return text.toString();
    }

    synchronized boolean isCut() {
        return cut;
    }
}
