package dev.graft.runtime.plan;

import dev.graft.store.revision.Fault;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a change does to the plugins, which it names by their ids.
 *
 * @param steps none if no plugin comes or goes
 * @param stopped those that are installed but not to run
 * @param failed those that have failed, and are not tried again
 * @param excused those that had failed, so that their faults cannot make this change fail
 * @param restarts the names of those that stop before their successors start
 * @param swaps the names of the others that are installed anew in place of a live version
 */
public record Plan(
        List<Step> steps,
        Set<String> stopped,
        Map<String, Fault> failed,
        Set<String> excused,
        List<String> restarts,
        List<String> swaps) {
    /** Returns the plan in which the live versions stand in for all that would start, so that no new code runs. */
    public Plan withoutStarts() {
        return new Plan(
                steps.stream()
                        .flatMap(step -> step instanceof Step.Start start
                                ? start.ids().stream().<Step>map(Step.StandIn::new)
                                : Stream.of(step))
                        .toList(),
                stopped,
                failed,
                excused,
                restarts,
                swaps);
    }
}
