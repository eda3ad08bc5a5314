package dev.graft.admin.call;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.CommandException;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells one client about a started call, and nothing twice. */
final class CallReport {
    private final StartedCall started;
    private final Call client;
    private final boolean whole;
    private long place;
    private int warned;
    private boolean midLine;
    private StartedCall.@Nullable Progress progress;

    /** @param whole whether the client may see more than the state and the progress */
    CallReport(StartedCall started, Call client, boolean whole) {
        this.started = started;
        this.client = client;
        this.whole = whole;
    }

    /** Passes on the progress, output and warnings since the last time. */
    void showNews() {
        StartedCall.Progress now = started.summary().progress();
        if (now != null && !now.equals(progress)) {
            client.progress(now.done(), now.total());
            progress = now;
        }
        if (!whole) {
            return;
        }
        OutputTail.Part part = started.output.from(place);
        place = part.end();
        if (part.cut() > 0) {
            line("[" + part.cut() + " characters of output are cut]");
        }
        if (!part.text().isEmpty()) {
            client.out().print(part.text());
            midLine = !part.text().endsWith("\n");
        }
        List<String> warnings = started.warnings();
        warnings.subList(warned, warnings.size()).forEach(VerbCall.of(client)::remark);
        warned = warnings.size();
    }

    /** @param mustSucceed whether the client's own call fails unless the started one has succeeded */
    void finish(boolean mustSucceed) {
        // The state is read first, so that no call is shown as ended without its last words.
        StartedCall.Summary summary = started.summary();
        Optional<StartedCall.Ending> ending = started.ending().filter(one -> whole && summary.ended() != null);
        Optional<Json.Verbatim> result = ending.map(StartedCall.Ending::result);
        Optional<String> failure = ending.map(StartedCall.Ending::failure);
        showNews();
        Map<String, @Nullable Object> fields = new LinkedHashMap<>(Json.members(summary));
        if (whole) {
            OutputTail.Part kept = started.output.from(0);
            fields.put("output", kept.text());
            fields.put("outputCut", kept.cut());
            fields.put("warnings", started.warnings());
            fields.put("result", result);
            fields.put("failure", failure);
        }
        client.result(fields);
        line("call %s of %s: %s".formatted(summary.id(), summary.command(), summary.state()));
        line("  started " + summary.started() + " by " + summary.token()
                + (summary.ended() == null ? "" : ", ended " + summary.ended()));
        Optional.ofNullable(summary.progress()).ifPresent(last -> line("  progress " + last));
        result.ifPresent(value -> line("  result " + value.json()));
        if (mustSucceed && summary.state() != StartedCall.State.SUCCEEDED) {
            throw new CommandException(failure.orElse(
                    summary.command() + (summary.state() == StartedCall.State.FAILED ? " failed" : " was cancelled")));
        }
        Text.section(client, "failure", failure.stream().toList());
    }

    private void line(String text) {
        client.out().println((midLine ? "\n" : "") + text);
        midLine = false;
    }
}
