package dev.graft.fleet.protocol;

/**
 * How a motion ended.
 *
 * @param members how many there were at its end
 */
public record Ending(Motion motion, Outcome outcome, String reason, int members) {
    /** A motion is rejected before any member runs it, and undone afterwards. A dry run that passes is checked. */
    public enum Outcome {
        ACCEPTED,
        REJECTED,
        UNDONE,
        CHECKED
    }
}
