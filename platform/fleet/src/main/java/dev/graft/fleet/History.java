package dev.graft.fleet;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.fleet.member.FleetClient;
import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.RolloutResult;
import dev.graft.runtime.Proposal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;

@Name("fleet history")
@Help("Lists the latest changes that were proposed to the fleet, and how each ended, oldest first.")
record History(Membership membership) implements Command<None> {
    record Row(
            long revision,
            Instant time,
            String origin,
            String token,
            String member,
            String summary,
            String outcome,
            String reason,
            boolean live) {
        List<?> cells() {
            return List.of(
                    revision,
                    time.truncatedTo(ChronoUnit.SECONDS),
                    live ? "live" : outcome,
                    Proposal.origin(origin, token) + " on " + member,
                    summary + reason.lines().findFirst().map("; "::concat).orElse(""));
        }
    }

    @Override
    public void run(None none, Call call) throws InterruptedException {
        FleetClient client = new FleetClient(membership.joined().member());
        long live = client.state().live().number();
        List<Row> rows =
                client.history().stream().map(result -> row(result, live)).toList();
        Text.table(call, rows, "REVISION,TIME,OUTCOME,ORIGIN,SUMMARY", Row::cells);
    }

    private Row row(RolloutResult result, long live) {
        FleetChange change = result.change();
        return new Row(
                change.number(),
                change.time(),
                change.verb(),
                change.token(),
                change.member(),
                change.summary(),
                result.outcome().name().toLowerCase(Locale.ROOT),
                membership.server.secrets().scrub(result.reason()),
                change.number() == live);
    }
}
