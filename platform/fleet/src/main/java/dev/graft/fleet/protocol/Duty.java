package dev.graft.fleet.protocol;

import org.jspecify.annotations.Nullable;

/**
 * What a member is to do: check a release, or else run it.
 *
 * @param number with the phase, what the member's answer refers to
 * @param motion the rollout that waits for the answer; null if the member only has to run what is live
 */
public record Duty(
        long number,
        Rollout.Phase phase,
        Release release,
        @Nullable Motion motion) {

    public Report.Answer answer(String refusal) {
        return new Report.Answer(number, phase, refusal);
    }
}
