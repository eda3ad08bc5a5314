package dev.graft.testkit;

import dev.graft.api.Call;
import dev.graft.settings.json.Json;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A call that keeps what it is given. */
final class RecordingCall implements Call {
    private final StringWriter output = new StringWriter();
    private final PrintWriter out = new PrintWriter(output);
    private final InputStream in;
    private final Locale locale;
    private final Map<String, List<Double>> reports = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();
    private volatile @Nullable Object result;

    RecordingCall(byte[] input, Locale locale) {
        this.locale = locale;
        this.in = new ByteArrayInputStream(input);
    }

    synchronized Harness.Ran ran() {
        return new Harness.Ran(output.toString().replace(System.lineSeparator(), "\n"), result, reports, warnings);
    }

    @Override
    public PrintWriter out() {
        return out;
    }

    @Override
    public InputStream in() {
        return in;
    }

    @Override
    public Locale locale() {
        return locale;
    }

    @Override
    public void result(@Nullable Object value) {
        // Fails here as it would in the server, if the value cannot be sent.
        Json.write(value);
        result = value;
    }

    @Override
    public void progress(long done, long total) {}

    @Override
    public synchronized void report(String series, double x, double y) {
        reports.computeIfAbsent(series, absent -> new ArrayList<>()).add(y);
    }

    @Override
    public synchronized void warn(String message) {
        warnings.add(message);
    }

    @Override
    public boolean cancelled() {
        return Thread.currentThread().isInterrupted();
    }

    @Override
    public <O extends Record> O latest(O options) {
        return options;
    }
}
