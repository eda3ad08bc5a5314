package dev.graft.fleet.protocol;

/**
 * How a change ended.
 *
 * @param members how many there were at its end
 */
public record RolloutResult(FleetChange change, Outcome outcome, String reason, int members) {
    /** A change is rejected before any member runs it, and undone afterwards. A dry run that passes is checked. */
    public enum Outcome {
        ACCEPTED,
        REJECTED,
        UNDONE,
        CHECKED
    }
}
