package dev.graft.runtime.pipeline;

import dev.graft.store.revision.Write;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.osgi.framework.Bundle;

/**
 * What bundles have done by themselves, and a change only takes note of.
 *
 * @param writes by PID, the writes that take the place of the recorded ones
 * @param settled the ids of the plugins whose bundles have been started, stopped or updated, and stay as they are
 * @param adopted by id, the bundles that have been installed, updated, or started after a failure
 * @param spoilt the ids of the plugins whose bundles must be put back as the revision says
 */
record Observed(Map<String, List<Write>> writes, Set<String> settled, Map<String, Bundle> adopted, Set<String> spoilt) {
    static final Observed NOTHING = new Observed(Map.of(), Set.of(), Map.of(), Set.of());

    static Observed ofWrites(Map<String, List<Write>> writes) {
        return new Observed(writes, Set.of(), Map.of(), Set.of());
    }

    /** Tells whether another bundle has decided what runs of a plugin, so that its failures are no change's. */
    boolean isOthers(String id) {
        return settled.contains(id) || adopted.containsKey(id);
    }
}
