package dev.graft.fleet.protocol;

import java.util.List;

/**
 * A change under way. After the canary, members get it in the order of their names, so one name says who has it.
 *
 * @param upTo the last name of the latest batch after the canary
 * @param batch the members that have it on trial now
 * @param reason why it is being undone
 */
public record Rollout(
        FleetChange change, Phase phase, String leader, String canary, String upTo, List<String> batch, String reason) {

    /** Where a rollout stands. */
    public enum Phase {
        CHECKING,
        ROLLING,
        UNDOING
    }

    /** Tells whether the present step waits for a member. */
    public boolean asks(String member) {
        return phase == Phase.CHECKING || admits(member);
    }

    boolean admits(String member) {
        return member.equals(canary) || member.compareTo(upTo) <= 0;
    }

    public Rollout ledBy(String member) {
        return new Rollout(change, phase, member, canary, upTo, batch, reason);
    }
}
