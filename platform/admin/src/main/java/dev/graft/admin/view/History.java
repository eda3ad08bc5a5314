package dev.graft.admin.view;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.graft.admin.text.Text;
import dev.graft.api.Alias;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.log.Feed;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.store.journal.Rejections;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

@Name("history")
@Help("Lists the kept revisions and the latest rejections, oldest first.")
public record History(Server server, Feed<History.Row> news) implements Command<History.Extent> {
    record Extent(
            @Alias("f") @Help("Show only what happens from now on, as it happens.")
            boolean follow) {}

    /**
     * A rejection has no revision.
     *
     * @param token the name of the one that asked for the change, if any did
     */
    record Row(
            @Nullable Long revision,
            Instant time,
            String origin,
            String token,
            String summary,
            boolean rejected,
            String reason) {
        List<?> cells() {
            return List.of(
                    requireNonNullElse(revision, "rejected"),
                    time.truncatedTo(ChronoUnit.SECONDS),
                    Proposal.origin(origin, token),
                    summary + reason.lines().findFirst().map(": "::concat).orElse(""));
        }
    }

    public static History of(Server server) {
        History history = new History(server, new Feed<>());
        server.changes().listen(outcome -> {
            if (outcome.recorded()) {
                history.news.publish(history.row(server.live().revision()));
            }
        });
        server.rejections().listen(rejected -> history.news.publish(history.row(rejected)));
        return history;
    }

    @Override
    public void run(Extent extent, Call call) throws IOException, InterruptedException {
        if (extent.follow()) {
            try (Feed<Row>.Follower follower = StreamViews.join(news, row -> true)) {
                StreamViews.relay(
                        follower,
                        call,
                        row -> VerbCall.of(call)
                                .show(
                                        "change",
                                        row,
                                        row.cells().stream().map(Text::plain).collect(joining("  ", "", "\n"))));
            }
            return;
        }
        List<Row> rows = new ArrayList<>();
        for (long number : server.journal().numbers()) {
            try {
                server.journal()
                        .find(number)
                        .filter(revision -> number > 0)
                        .map(this::row)
                        .ifPresent(rows::add);
            } catch (IOException e) {
                call.warn("revision " + number + " is left out: " + e.getMessage());
            }
        }
        try {
            server.rejections().list().forEach(rejected -> rows.add(row(rejected)));
        } catch (IOException e) {
            call.warn("the rejections are left out: " + e.getMessage());
        }
        rows.sort(Comparator.comparing(Row::time));
        Text.table(call, rows, "REVISION,TIME,ORIGIN,SUMMARY", Row::cells);
    }

    private Row row(Revision revision) {
        return row(revision.number(), revision.time(), revision.origin(), revision.summary(), "");
    }

    private Row row(Rejections.Rejected rejected) {
        return row(null, rejected.time(), rejected.origin(), rejected.subject(), rejected.reason());
    }

    private Row row(@Nullable Long revision, Instant time, String origin, String summary, String reason) {
        String[] parts = origin.split(Proposal.BY, 2);
        return new Row(
                revision,
                time,
                parts[0],
                parts.length > 1 ? parts[1] : "",
                summary,
                revision == null,
                server.secrets().scrub(reason));
    }
}
