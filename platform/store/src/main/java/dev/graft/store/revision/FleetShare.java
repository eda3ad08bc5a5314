package dev.graft.store.revision;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a server has taken from its fleet. The fleet's settings are among the revision's sources.
 *
 * @param name the fleet's; empty if nothing was taken
 * @param revision the fleet's revision, which is numbered apart from the server's own
 * @param plugins by id, as the fleet has them, whatever a verb has done to them on this server since
 * @param displaced by id, the server's own versions of those plugins, which come back when the fleet lets go
 */
public record FleetShare(String name, long revision, Map<String, Plugin> plugins, Map<String, Plugin> displaced) {
    /** The id of the plugin that makes a server a member, and the PID of its settings. */
    public static final String PLUGIN = "fleet";

    public static final FleetShare NONE = new FleetShare("", 0, Map.of(), Map.of());

    FleetShare displacing(String id, @Nullable Plugin own) {
        Map<String, Plugin> next = new TreeMap<>(displaced);
        next.compute(id, (same, old) -> own);
        return new FleetShare(name, revision, plugins, Collections.unmodifiableMap(next));
    }
}
