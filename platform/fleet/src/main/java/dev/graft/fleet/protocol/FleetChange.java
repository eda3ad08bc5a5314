package dev.graft.fleet.protocol;

import java.time.Instant;

/**
 * A change that is proposed for all members.
 *
 * @param id tells its proposer, after a write whose answer was lost, whether it is the one that was recorded
 * @param base the number of the release that it follows
 * @param token the name of the one that asked for it
 * @param member the proposer, which is the first to hold the content
 */
public record FleetChange(
        String id,
        Release release,
        long base,
        Instant time,
        String verb,
        String token,
        String member,
        String summary,
        RolloutSettings pace,
        boolean dryRun) {

    /** What the verb of a rollback begins with. */
    public static final String ROLLBACK = "fleet rollback";

    public long number() {
        return release.number();
    }
}
