package dev.graft.fleet.protocol;

import dev.graft.fleet.protocol.Rollout.Phase;
import dev.graft.fleet.protocol.RolloutResult.Outcome;
import dev.graft.store.disk.Sha256;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/**
 * The leader's decisions. They need no memory, so any member can take over at any step.
 *
 * @param reports those of the members that are present, by name
 */
public record RolloutLeader(FleetState state, Rollout rollout, SortedMap<String, MemberReport> reports) {
    private static final int LARGEST_BATCH = 1000;

    /** Returns the next step, or nothing if the present one, which has lasted so long, must be waited for. */
    public Optional<Transition> next(Duration waited) {
        RolloutSettings pace = rollout.change().pace();
        boolean late = waited.compareTo(pace.timeout().plus(is(Phase.ROLLING) ? pace.soak() : Duration.ZERO)) > 0;
        List<String> causes = new ArrayList<>();
        boolean complete = true;
        for (Map.Entry<String, MemberReport> report : reports.entrySet()) {
            String member = report.getKey();
            if (!rollout.asks(member)) {
                continue;
            }
            Optional<String> answer = report.getValue().answerTo(state.taskOf(member));
            complete &= answer.isPresent() || late;
            answer.or(() -> Optional.of("it did not answer within rollout.timeout")
                            .filter(any -> late))
                    .filter(refusal -> !refusal.isEmpty())
                    .ifPresent(refusal -> causes.add(member + ": " + refusal.replace("\n", "\n  ")));
        }
        if (is(Phase.UNDOING)) {
            String stuck = causes.isEmpty() ? "" : "\nnot all have gone back yet:\n" + lines(causes);
            return complete ? Optional.of(end(Outcome.UNDONE, rollout.reason() + stuck)) : Optional.empty();
        }
        // The change may be what killed it.
        rollout.batch().stream()
                .filter(member -> !reports.containsKey(member))
                .forEach(member -> causes.add(member + ": it left the fleet while it had the change on trial"));
        if (!causes.isEmpty()) {
            return Optional.of(stop(lines(causes)));
        }
        return complete ? Optional.of(advance(pace)) : Optional.empty();
    }

    private Transition advance(RolloutSettings pace) {
        if (reports.size() < pace.copies()) {
            return stop("a change must be on %s members (rollout.copies), and the fleet has only %s"
                    .formatted(pace.copies(), reports.size()));
        }
        List<String> rest = reports.keySet().stream()
                .filter(member -> is(Phase.CHECKING) || !rollout.admits(member))
                .toList();
        if (rollout.change().dryRun() || rest.isEmpty()) {
            return end(rollout.change().dryRun() ? Outcome.CHECKED : Outcome.ACCEPTED, "");
        }
        if (is(Phase.CHECKING)) {
            // A proposer that runs 1.0.0 names none.
            String canary = rollout.batch().stream()
                    .findFirst()
                    .or(() -> state.canary(rollout.change(), rollout.leader(), reports))
                    .orElseThrow();
            return move(Phase.ROLLING, canary, "", List.of(canary), "");
        }
        int size = Math.min(LARGEST_BATCH, (reports.size() * pace.batchPercent() + 99) / 100);
        List<String> batch = rest.stream().limit(size).toList();
        return move(Phase.ROLLING, rollout.canary(), batch.get(batch.size() - 1), batch, "");
    }

    /** Rejects the change if no member runs it yet, and else has those that do go back. */
    public Transition stop(String reason) {
        return is(Phase.CHECKING)
                ? end(Outcome.REJECTED, reason)
                : move(Phase.UNDOING, rollout.canary(), rollout.upTo(), List.of(), reason);
    }

    private Transition move(Phase phase, String canary, String upTo, List<String> batch, String reason) {
        return state.with(new Rollout(rollout.change(), phase, rollout.leader(), canary, upTo, batch, reason));
    }

    private Transition end(Outcome outcome, String reason) {
        Release live = outcome == Outcome.ACCEPTED ? rollout.change().release() : state.live();
        // A new key tells the members that are down that the fleet has begun anew.
        boolean confirmed = state.restored() && outcome == Outcome.ACCEPTED;
        return new Transition(
                new FleetState(
                        confirmed ? Sha256.of(state.key() + rollout.change().id()) : state.key(),
                        live,
                        state.last(),
                        null,
                        state.restored() && !confirmed),
                new RolloutResult(rollout.change(), outcome, reason, reports.size()));
    }

    private boolean is(Phase phase) {
        return rollout.phase() == phase;
    }

    private static String lines(List<String> causes) {
        return String.join("\n", MemberReport.cut(causes, 5, 2000));
    }
}
