package dev.graft.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.cli.arguments.ExitException;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Results go to standard output, as text or as JSON; messages and progress go to standard error. */
public final class Terminal {
    private static final int MOST_MESSAGES = 100;
    private static final int BAR = 30;
    private static final int BROKEN_PIPE = 141;
    private static final long REDRAW_NANOS = 50_000_000;

    private final boolean json;
    private final boolean interactive = Boolean.getBoolean("graft.terminal");
    private final InputStream input;
    private final OutputStream out;
    private final PrintStream err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    private final List<String> messages = new ArrayList<>();
    private final StringBuilder collected = new StringBuilder();
    private Map<String, @Nullable Object> problem = Map.of();
    private @Nullable SavedRuns saved;
    private @Nullable Download download;
    private boolean sweep;
    private boolean csv;
    private boolean answered;
    private boolean printed;
    private boolean midLine;
    private boolean barShown;
    private long drawn;

    public Terminal(boolean json, InputStream input) {
        this(json, input, new FileOutputStream(FileDescriptor.out));
    }

    public Terminal(boolean json, InputStream input, OutputStream out) {
        this.json = json;
        this.input = input;
        this.out = out;
    }

    public boolean isJson() {
        return json;
    }

    public InputStream input() {
        return input;
    }

    /** Says what a command's run is to bring besides its output. */
    public void expect(boolean table, boolean asCsv, @Nullable SavedRuns files) {
        sweep = table;
        csv = asCsv;
        saved = files;
    }

    /** Says where the file goes that a verb sends. */
    public void expect(Download file) {
        download = file;
    }

    public void filePart(JsonObject event) throws ExitException {
        if (download != null) {
            download.receive(event);
        }
    }

    public void snapshot(JsonObject event) throws ExitException {
        try {
            if (saved != null) {
                Path file = saved.save(event);
                if (!sweep) {
                    remark("saved " + file);
                }
            }
        } catch (IOException e) {
            throw new ExitException(ExitException.FAILED, "a run cannot be saved: " + e);
        }
    }

    public void output(String text) {
        if (!json) {
            print(text);
        } else if (!printed) {
            // After events, the output only repeats them for people, and may have no end.
            collected.append(text);
        }
    }

    /** Shows an event of a verb that follows something. People get its text as output. */
    public void event(JsonObject event) {
        if (json) {
            print(Json.write(event.members()) + "\n");
        }
    }

    /** Ends a call. A command that has printed nothing has its result printed. */
    public void result(JsonObject event, boolean command) throws ExitException {
        Object result = event.members().get("result");
        SweepTable table = sweep ? new SweepTable(event.objects("result")) : null;
        if (json && command) {
            Map<String, @Nullable Object> answer = new LinkedHashMap<>();
            answer.put("output", collected.toString());
            if (!messages.isEmpty()) {
                answer.put("messages", messages);
            }
            answer.put("result", result);
            answer.put("revision", event.number("revision"));
            print(Json.write(answer) + "\n");
        } else if (table != null) {
            print(csv ? table.csv() : table.text());
        } else if (!printed && (json || (command && result != null))) {
            print((!json && result instanceof String text ? text : Json.pretty(result)) + "\n");
        }
        clearBar();
        answered = true;
        if (table != null && table.failures() > 0) {
            throw new ExitException(ExitException.FAILED, table.failures() + " of the runs failed");
        }
    }

    public void answer(String text, @Nullable Object value) {
        print(json ? Json.pretty(value) + "\n" : text);
    }

    public void line(String text, Object value) {
        print((json ? Json.write(value) : text) + "\n");
    }

    /** Keeps the server's problem document for {@link #fail} to print. */
    public void problem(JsonObject document) {
        problem = new LinkedHashMap<>(document.members());
        problem.put("type", "about:blank");
        if (!collected.isEmpty()) {
            problem.put("output", collected.toString());
        }
    }

    public int fail(int status, String message) {
        if (json && !(sweep && answered)) {
            print(Json.write(problem.isEmpty() ? Map.of("type", "about:blank", "detail", message) : problem) + "\n");
        }
        remark("graft: " + message);
        return status;
    }

    /** Shows a message of the server's, and keeps it for the JSON answer as the route does. */
    public void message(String text) {
        if (json && messages.size() < MOST_MESSAGES) {
            messages.add(text);
        }
        remark(text);
    }

    public void remark(String text) {
        clearBar();
        err.println(text);
    }

    public void progress(long done, long total) {
        if (!interactive || midLine || (barShown && done != total && System.nanoTime() - drawn < REDRAW_NANOS)) {
            return;
        }
        double share = total <= 0 ? 0 : Math.max(0, Math.min(1, (double) done / total));
        int filled = (int) (share * BAR);
        err.print("\r\033[K"
                + (total <= 0
                        ? done + " done"
                        : String.format(
                                Locale.ROOT,
                                "[%s%s] %3d%% %s/%s",
                                "#".repeat(filled),
                                " ".repeat(BAR - filled),
                                (int) (share * 100),
                                done,
                                total)));
        barShown = true;
        drawn = System.nanoTime();
    }

    public void clearBar() {
        if (barShown) {
            err.print("\r\033[K");
            barShown = false;
        }
    }

    private void print(String text) {
        clearBar();
        printed = true;
        midLine = !text.endsWith("\n");
        try {
            out.write(text.getBytes(UTF_8));
        } catch (IOException e) {
            // A reader such as head that has had enough is no fault.
            boolean unwanted = "Broken pipe".equals(e.getMessage());
            if (!unwanted) {
                remark("graft: the output cannot be written: " + e.getMessage());
            }
            Runtime.getRuntime().exit(unwanted ? BROKEN_PIPE : ExitException.FAILED);
        }
    }
}
