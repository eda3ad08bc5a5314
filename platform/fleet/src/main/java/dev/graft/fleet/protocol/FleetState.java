package dev.graft.fleet.protocol;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * All that a fleet agrees on. It is one node, replaced only if it has not changed since it was read. That orders
 * proposals, and makes a leader that has been replaced harmless.
 *
 * @param key the secret by which members know one another
 * @param last the number of the latest change; 0 if there has been none
 * @param restored whether members have put it back after ZooKeeper had lost it, and no change has been accepted since
 */
public record FleetState(
        String key, Release live, long last, @Nullable Rollout rollout, boolean restored) {
    public FleetState(String key, Release live, long last, @Nullable Rollout rollout) {
        this(key, live, last, rollout, false);
    }

    public MemberTask taskOf(String member) {
        if (rollout == null || !rollout.asks(member)) {
            return new MemberTask(live.number(), Rollout.Phase.ROLLING, live, null, false);
        }
        FleetChange change = rollout.change();
        return new MemberTask(
                change.number(),
                rollout.phase(),
                rollout.phase() == Rollout.Phase.UNDOING ? live : change.release(),
                change,
                rollout.phase() == Rollout.Phase.CHECKING
                        && !member.equals(rollout.canary())
                        && !live.plugins()
                                .values()
                                .containsAll(change.release().plugins().values()));
    }

    /** Returns the number for the next change. None is used twice, so no old answer can pass for a new one. */
    public long next() {
        return Math.max(last, live.number()) + 1;
    }

    /** Begins a rollout. Its canary is on trial from the start, since that alone runs new code for the check. */
    public Transition propose(FleetChange change, SortedMap<String, MemberReport> reports) {
        List<String> canary = canary(change, change.member(), reports).stream().toList();
        Rollout begun =
                new Rollout(change, Rollout.Phase.CHECKING, change.member(), String.join("", canary), "", canary, "");
        return new Transition(new FleetState(key, live, change.number(), begun, restored), null);
    }

    /** It should really run the change. And if that kills it, the leader should still be there to tell the operator. */
    Optional<String> canary(FleetChange change, String leader, SortedMap<String, MemberReport> reports) {
        return reports.entrySet().stream()
                .min(Comparator.comparing((Map.Entry<String, MemberReport> one) ->
                                one.getValue().isOfOldRelease())
                        .thenComparing(one -> change.release().plugins().keySet().stream()
                                .anyMatch(id -> one.getValue().overrides().stream()
                                        .anyMatch(text -> text.startsWith(id + " is "))))
                        .thenComparing(one -> one.getKey().equals(leader))
                        .thenComparing(one -> one.getValue().revision() != live.number()))
                .map(Map.Entry::getKey);
    }

    public Transition with(Rollout changed) {
        return new Transition(new FleetState(key, live, last, changed, restored), null);
    }

    @Override
    public String toString() {
        return "revision " + live.number() + ", rollout " + rollout;
    }
}
