package dev.graft.runtime.probation;

import dev.graft.runtime.Proposal;
import dev.graft.settings.layers.Links;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A change that goes live as a new revision.
 *
 * @param base the number of the revision that was live before
 * @param restored the number of the revision that it has brought back, or else the base's
 * @param touched the names of the tallies of all whose calls it can have changed
 * @param added those of them that have no earlier version
 * @param present tells the names of all that is live
 * @param links those of the revision before it, if it has turned any
 * @param checked the smoke checks that it has passed
 */
public record Switch(
        Proposal proposal,
        long revision,
        long base,
        long restored,
        Set<String> touched,
        Set<String> added,
        Predicate<String> present,
        Optional<Links> links,
        List<String> checked) {
    boolean isRollback() {
        return restored != base;
    }
}
