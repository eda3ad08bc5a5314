package dev.graft.store.revision;

import java.util.Comparator;
import java.util.Map;

/**
 * Where a plugin stands in the framework, which a swap leaves as it is.
 *
 * @param order its turn among the plugins of its start level: the earlier it was first installed, the lower
 * @param startLevel 0 until one has been set
 * @param location the one that another bundle installed it under; empty if Graft did
 */
public record Placement(long order, int startLevel, String location) {
    /** The id under which the framework's own start level is kept. No plugin can have it. */
    public static final String FRAMEWORK = "graft";

    /** The id under which the start level is kept of the plugins that have been given none. */
    public static final String INITIAL = "graft initial";

    public static final Placement NONE = new Placement(0, 0, "");

    /** Sorts plugins as they start. */
    public static final Comparator<Placement> START_ORDER = Comparator.comparingInt(
                    (Placement one) -> Math.max(1, one.startLevel))
            .thenComparingLong(Placement::order);

    /** Returns the start level that has been set for an id, or else 0. */
    public static int level(Map<String, Placement> placements, String id) {
        return placements.getOrDefault(id, NONE).startLevel();
    }

    public Placement atLevel(int level) {
        return new Placement(order, level, location);
    }
}
