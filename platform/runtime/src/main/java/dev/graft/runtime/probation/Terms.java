package dev.graft.runtime.probation;

import dev.graft.runtime.tally.Rate;
import java.time.Duration;
import java.util.Map;
import java.util.Set;

/**
 * What a probation is about, which is all that outlasts a restart.
 *
 * @param base the number of the revision that was live before
 * @param before by name, the history of all that the change has touched
 * @param added the names of those that have no earlier version
 */
record Terms(long revision, long base, Duration length, boolean soak, Map<String, Rate> before, Set<String> added) {}
