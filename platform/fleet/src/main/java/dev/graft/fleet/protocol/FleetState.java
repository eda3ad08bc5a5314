package dev.graft.fleet.protocol;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a fleet agrees on. It is one node, replaced only if it has not changed since it was read. That orders
 * proposals, and makes a leader that has been replaced harmless.
 *
 * @param key the secret by which members know one another
 * @param last the number of the latest change; 0 if there has been none
 */
public record FleetState(
        String key, Release live, long last, @Nullable Rollout rollout) {

    public MemberTask taskOf(String member) {
        if (rollout == null || !rollout.asks(member)) {
            return new MemberTask(live.number(), Rollout.Phase.ROLLING, live, null);
        }
        FleetChange change = rollout.change();
        return new MemberTask(
                change.number(),
                rollout.phase(),
                rollout.phase() == Rollout.Phase.UNDOING ? live : change.release(),
                change);
    }

    /** Returns the number for the next change. None is used twice, so no old answer can pass for a new one. */
    public long next() {
        return Math.max(last, live.number()) + 1;
    }

    public Transition propose(FleetChange change) {
        Rollout begun = new Rollout(change, Rollout.Phase.CHECKING, change.member(), "", "", List.of(), "");
        return new Transition(new FleetState(key, live, change.number(), begun), null);
    }

    public Transition with(Rollout changed) {
        return new Transition(new FleetState(key, live, last, changed), null);
    }

    /** Tells whether ZooKeeper has lost what a member still runs. To follow it then would empty every server. */
    public boolean hasLost(Release running) {
        return last == 0 && running.number() > live.number();
    }

    public Transition restore(Release running) {
        return new Transition(new FleetState(key, running, last, rollout), null);
    }

    @Override
    public String toString() {
        return "revision " + live.number() + ", rollout " + rollout;
    }
}
