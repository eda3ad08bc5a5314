package dev.graft.fleet;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.fleet.member.FleetClient;
import dev.graft.fleet.member.Member;
import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.FleetState;
import dev.graft.fleet.protocol.MemberReport;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.Rollout;
import dev.graft.runtime.CallFailure;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

@Name("fleet status")
@Help("Shows the fleet's revision, any rollout, and each member's revision, health and local overrides.")
record Status(Membership membership) implements Command<None> {
    record Result(
            String fleet,
            String member,
            boolean connected,
            String problem,
            long revision,
            List<PluginView> plugins,
            List<String> files,
            @Nullable RolloutView rollout,
            List<MemberView> members) {}

    record PluginView(String name, String version) {
        @Override
        public String toString() {
            return name + " " + version;
        }
    }

    record RolloutView(
            long revision,
            Instant time,
            String origin,
            String token,
            String summary,
            String phase,
            String leader,
            String canary,
            List<String> batch,
            long done,
            int total,
            String reason) {}

    record MemberView(
            String name, String address, long revision, String health, List<String> problems, List<String> overrides) {}

    @Override
    public void run(None none, Call call) throws InterruptedException {
        Membership.Joined joined = membership.joined();
        FleetState state;
        Map<String, MemberReport> reports;
        String problem = "";
        try {
            FleetClient client = new FleetClient(joined.member());
            state = client.state();
            reports = client.reports();
        } catch (CallFailure cutOff) {
            problem = cutOff.detail();
            state = new FleetState("", joined.applier().status().release(), 0, null);
            reports = Map.of(joined.name(), joined.member().report(null));
        }
        Result result = result(joined, state, reports, problem);
        call.out()
                .println(Text.plain("fleet %s, revision %s, seen from %s"
                        .formatted(result.fleet(), result.revision(), result.member())));
        Text.section(call, "cut off from the fleet", problem.lines().toList());
        Text.section(call, "plugins", result.plugins());
        Text.section(call, "settings", result.files());
        Text.section(
                call,
                "under way",
                Stream.ofNullable(state.rollout())
                        .map(rollout -> describe(rollout) + "\nled by " + rollout.leader() + ": "
                                + rollout.change().summary())
                        .toList());
        Text.table(
                call,
                result.members(),
                "MEMBER,REVISION,HEALTH,ADDRESS",
                row -> List.of(row.name(), row.revision(), row.health(), row.address()));
        Text.section(call, "local overrides", byMember(result, MemberView::overrides));
        Text.section(call, "problems", byMember(result, MemberView::problems));
        call.result(result);
    }

    private static List<String> byMember(Result result, Function<MemberView, List<String>> texts) {
        return result.members().stream()
                .flatMap(row -> texts.apply(row).stream().map(text -> row.name() + ": " + text.replace("\n", "\n  ")))
                .toList();
    }

    private static Result result(
            Membership.Joined joined, FleetState state, Map<String, MemberReport> reports, String problem) {
        Release live = state.live();
        Rollout rollout = state.rollout();
        return new Result(
                joined.settings().name().orElseThrow(),
                joined.name(),
                problem.isEmpty(),
                problem,
                live.number(),
                live.plugins().values().stream()
                        .map(plugin ->
                                new PluginView(plugin.name(), plugin.version().toString()))
                        .toList(),
                live.files().keySet().stream().sorted().toList(),
                rollout == null ? null : view(state, rollout, reports),
                reports.entrySet().stream()
                        .map(entry -> view(state, entry.getKey(), entry.getValue()))
                        .toList());
    }

    private static MemberView view(FleetState state, String name, MemberReport report) {
        Rollout rollout = state.rollout();
        boolean current = report.revision() == state.live().number()
                || (rollout != null && report.revision() == rollout.change().number());
        return new MemberView(
                name,
                report.address(),
                report.revision(),
                !current ? "behind" : report.faults().isEmpty() ? "healthy" : "degraded",
                Stream.concat(
                                report.answerTo(state.taskOf(name)).stream(),
                                report.faults().stream().filter(fault -> !fault.startsWith(Member.BEHIND)))
                        .filter(text -> !text.isEmpty())
                        .distinct()
                        .toList(),
                report.overrides());
    }

    static RolloutView view(FleetState state, Rollout rollout, Map<String, MemberReport> reports) {
        FleetChange change = rollout.change();
        FleetState now = state.with(rollout).state();
        long done = reports.entrySet().stream()
                .filter(entry -> rollout.phase() == Rollout.Phase.CHECKING
                        ? entry.getValue().answerTo(now.taskOf(entry.getKey())).isPresent()
                        : entry.getValue().revision() == change.number())
                .count();
        return new RolloutView(
                change.number(),
                change.time(),
                change.verb(),
                change.token(),
                change.summary(),
                rollout.phase().name().toLowerCase(Locale.ROOT),
                rollout.leader(),
                rollout.canary(),
                rollout.phase() == Rollout.Phase.CHECKING ? List.of() : rollout.batch(),
                done,
                reports.size(),
                rollout.reason());
    }

    static String describe(Rollout rollout) {
        return "revision " + rollout.change().number()
                + switch (rollout.phase()) {
                    case CHECKING -> " is being checked on every member";
                    case ROLLING ->
                        " goes live on " + (rollout.upTo().isEmpty() ? "the canary, " : "")
                                + String.join(", ", MemberReport.cut(rollout.batch(), 6, 100));
                    case UNDOING -> " is being undone";
                };
    }
}
