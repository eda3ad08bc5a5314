package dev.graft.fleet.protocol;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a fleet agrees on. It is one node, replaced only if it has not changed since it was read. That orders
 * proposals, and makes a leader that has been replaced harmless.
 *
 * @param key the secret by which members know one another
 * @param last the number of the latest motion; 0 if there has been none
 */
public record State(
        String key, Release live, long last, @Nullable Rollout rollout) {

    public Duty dutyOf(String member) {
        if (rollout == null || !rollout.asks(member)) {
            return new Duty(live.number(), Rollout.Phase.ROLLING, live, null);
        }
        Motion motion = rollout.motion();
        return new Duty(
                motion.number(),
                rollout.phase(),
                rollout.phase() == Rollout.Phase.UNDOING ? live : motion.release(),
                motion);
    }

    /** Returns the number for the next motion. None is used twice, so no old answer can pass for a new one. */
    public long next() {
        return Math.max(last, live.number()) + 1;
    }

    public Step propose(Motion motion) {
        Rollout begun = new Rollout(motion, Rollout.Phase.CHECKING, motion.member(), "", "", List.of(), "");
        return new Step(new State(key, live, motion.number(), begun), null);
    }

    public Step with(Rollout changed) {
        return new Step(new State(key, live, last, changed), null);
    }

    /** Tells whether ZooKeeper has lost what a member still runs. To follow it then would empty every server. */
    public boolean hasLost(Release running) {
        return last == 0 && running.number() > live.number();
    }

    public Step restore(Release running) {
        return new Step(new State(key, running, last, rollout), null);
    }

    @Override
    public String toString() {
        return "revision " + live.number() + ", rollout " + rollout;
    }
}
