package dev.graft.runtime.probation;

import dev.graft.runtime.tally.Rate;
import dev.graft.settings.layers.Links;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * What a probation is about, which is all that outlasts a restart.
 *
 * @param base the number of the revision that was live before
 * @param before by name, the history of all that the change has touched
 * @param added the names of those that have no earlier version
 * @param links those of the revision before it, if it has turned any
 */
record Terms(
        long revision,
        long base,
        Duration length,
        boolean soak,
        Map<String, Rate> before,
        Set<String> added,
        Optional<Links> links) {
    Terms about(Set<String> names) {
        Map<String, Rate> some = new TreeMap<>(before);
        some.keySet().retainAll(names);
        return new Terms(revision, base, length, soak, some, added, links);
    }
}
