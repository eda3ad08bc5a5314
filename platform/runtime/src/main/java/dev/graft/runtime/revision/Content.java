package dev.graft.runtime.revision;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a revision runs, and what a rollback brings back.
 *
 * @param plugins by id
 * @param stopped the ids of plugins that are installed but not started
 * @param assignments by PID
 */
public record Content(
        Map<String, Plugin> plugins,
        Set<String> stopped,
        Map<Slot, Source> sources,
        Map<String, List<Assignment>> assignments) {

    public static final Content EMPTY = new Content(Map.of(), Set.of(), Map.of(), Map.of());
}
