package dev.graft.runtime;

import dev.graft.store.revision.Difference;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What a change did, or in a dry run would do.
 *
 * @param revision the one that is live afterwards
 * @param recorded whether the change makes a new revision
 * @param restarts the plugins that stop before their successors start
 * @param swaps the other plugins that are installed anew in place of a running version
 * @param plugins the ids of the plugins that came, went, changed or recovered
 * @param pids the PIDs whose sources changed
 * @param checked the names of the smoke checks that have passed
 * @param unchecked the checks that a dry run could not make, each with the reason
 */
public record Outcome(
        long revision,
        boolean recorded,
        Difference difference,
        List<String> restarts,
        List<String> swaps,
        List<String> warnings,
        Set<String> plugins,
        Set<String> pids,
        List<String> checked,
        List<String> unchecked,
        Optional<Changes.Probation> probation) {
    public Outcome on(Optional<Changes.Probation> begun) {
        return new Outcome(
                revision, recorded, difference, restarts, swaps, warnings, plugins, pids, checked, unchecked, begun);
    }
}
