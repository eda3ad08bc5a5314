package dev.graft.fleet.protocol;

import org.jspecify.annotations.Nullable;

/**
 * What a member is to do: check a release, or else run it.
 *
 * @param number with the phase, what the member's answer refers to
 * @param change the rollout that waits for the answer; null if the member only has to run what is live
 * @param resolveOnly whether it is to check the release without running any of its code, which is left to the canary
 */
public record MemberTask(
        long number,
        Rollout.Phase phase,
        Release release,
        @Nullable FleetChange change,
        boolean resolveOnly) {
    /** Tells whether the member is to run a release that the fleet has not accepted. */
    public boolean isTrial() {
        return change != null && phase == Rollout.Phase.ROLLING;
    }

    public MemberReport.Answer answer(String refusal) {
        return new MemberReport.Answer(number, phase, refusal);
    }
}
