package dev.graft.fleet;

import dev.graft.admin.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.fleet.member.Desk;
import dev.graft.fleet.protocol.Ending;
import dev.graft.fleet.protocol.Motion;
import dev.graft.runtime.pipeline.Proposal;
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
        Desk desk = new Desk(membership.seat().member());
        long live = desk.state().live().number();
        List<Row> rows =
                desk.history().stream().map(ending -> row(ending, live)).toList();
        Text.table(call, rows, "REVISION,TIME,OUTCOME,ORIGIN,SUMMARY", Row::cells);
    }

    private Row row(Ending ending, long live) {
        Motion motion = ending.motion();
        return new Row(
                motion.number(),
                motion.time(),
                motion.verb(),
                motion.token(),
                motion.member(),
                motion.summary(),
                ending.outcome().name().toLowerCase(Locale.ROOT),
                membership.server.secrets().scrub(ending.reason()),
                motion.number() == live);
    }
}
