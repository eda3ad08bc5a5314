package dev.graft.admin.view;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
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
import dev.graft.settings.layers.Assignment;
import dev.graft.store.journal.Rejections;
import dev.graft.store.journal.StoredConfiguration;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.Write;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

@Name("history")
@Help("Lists the kept revisions, the latest rejections and bundles' writes, oldest first.")
public record History(Server server, Feed<History.Row> news) implements Command<History.Extent> {
    record Extent(
            @Alias("f") @Help("Show only what happens from now on, as it happens.")
            boolean follow) {}

    /** A rejection has no revision, and neither has a bundle's write.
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
                    requireNonNullElse(revision, rejected ? "rejected" : "written"),
                    time.truncatedTo(ChronoUnit.SECONDS),
                    Proposal.origin(origin, token),
                    summary + reason.lines().findFirst().map(": "::concat).orElse(""));
        }
    }

    public static History of(Server server) {
        History history = new History(server, new Feed<>());
        AtomicReference<Instant> published = new AtomicReference<>(Instant.now());
        server.changes().listen(outcome -> {
            if (outcome.recorded()) {
                history.news.publish(history.row(server.live().revision()));
            } else {
                Instant since = published.get();
                history.writes().stream()
                        .filter(row -> row.time().isAfter(since))
                        .forEach(row -> {
                            published.set(row.time());
                            history.news.publish(row);
                        });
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
        rows.addAll(writes());
        rows.sort(Comparator.comparing(Row::time));
        Text.table(call, rows, "REVISION,TIME,ORIGIN,SUMMARY", Row::cells);
    }

    /** Returns a row for each PID and bundle, with the keys that it wrote last. 1.0.0's have their revisions. */
    private List<Row> writes() {
        List<Row> rows = new ArrayList<>();
        for (StoredConfiguration one : server.configurations()) {
            one.writes().stream()
                    .filter(write -> !write.writer().isEmpty())
                    .collect(groupingBy(Write::writer))
                    .forEach((writer, writes) -> rows.add(new Row(
                            null,
                            Collections.max(writes, Comparator.comparing(Write::stamp))
                                    .time(),
                            Assignment.WRITTEN,
                            "",
                            Difference.summary(writes.stream()
                                            .map(write -> label(one.name(), write))
                                            .toList()) + " (written by " + writer + ")",
                            false,
                            "")));
        }
        rows.sort(Comparator.comparing(Row::time));
        return rows;
    }

    private static String label(String pid, Write write) {
        return !write.key().equals(Assignment.WHOLE)
                ? pid + "/" + write.key()
                : write.value().isRemoval() ? pid + " deleted" : pid;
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
