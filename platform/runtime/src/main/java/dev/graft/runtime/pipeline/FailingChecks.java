package dev.graft.runtime.pipeline;

import dev.graft.runtime.checks.SmokeChecks;
import dev.graft.runtime.routing.RoutingTable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The smoke checks that fail on the live revision, and so do not stand in one proposal's way. A check is asked there only
 * once it has rejected the proposal and that is undone, since until then the live versions may be stopped or have new settings.
 */
final class FailingChecks {
    private final SmokeChecks checks;
    private final Set<String> known = new HashSet<>();
    private final Set<String> suspected = new TreeSet<>();

    FailingChecks(SmokeChecks checks) {
        this.checks = checks;
    }

    boolean includes(String name) {
        return known.contains(name);
    }

    /** Names the checks that have rejected the proposal, if the live revision has them too. */
    void suspect(Set<String> names) {
        suspected.addAll(names);
    }

    /** Tells whether all that have rejected the proposal fail on the live routes too, so that it deserves another try. */
    boolean confirm(RoutingTable live) {
        List<String> names = List.copyOf(suspected);
        suspected.clear();
        return names.stream().noneMatch(name -> checks.tryOn(live, name).isEmpty()) && known.addAll(names);
    }
}
