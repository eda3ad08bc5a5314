package org.apache.felix.framework;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;

/**
 * On the way to a start level, Felix goes by the bundles' ids, and a swap gives a plugin a new one. This has them go by
 * the ids that their locations first had.
 */
@NullMarked
record StartLevelOrder(Felix felix, SharedLocations locations) {
    private static final ThreadLocal<@Nullable Set<Bundle>> MOVED = new ThreadLocal<>();

    /** A start or a stop. */
    interface Move {
        void make(BundleImpl bundle) throws BundleException;
    }

    /** Runs a change of the framework's level. */
    void during(Runnable change) {
        MOVED.set(new HashSet<>());
        try {
            change.run();
        } finally {
            MOVED.remove();
        }
    }

    /**
     * Moves a bundle, and during a change of level, before it those whose turn comes earlier.
     *
     * @param direction 1 for starting, and -1 for stopping
     * @param due tells the bundles of the level that are to be moved
     */
    void move(BundleImpl bundle, int direction, Predicate<Bundle> due, Move move) throws BundleException {
        Set<Bundle> moved = MOVED.get();
        if (moved == null) {
            move.make(bundle);
            return;
        }
        List<Bundle> upToIt = Stream.of(felix.getBundles())
                .filter(other ->
                        other.getBundleId() != 0 && !moved.contains(other) && other.getState() != Bundle.UNINSTALLED)
                .filter(other -> direction * Long.compare(locations.turn(other), locations.turn(bundle)) <= 0)
                .filter(other ->
                        felix.getBundleStartLevel(other) == felix.getBundleStartLevel(bundle) && due.test(other))
                .sorted(Comparator.comparingLong(other -> direction * locations.turn(other)))
                .toList();
        // What an activator starts or stops is its own affair.
        MOVED.remove();
        try {
            for (Bundle other : upToIt) {
                moved.add(other);
                try {
                    move.make((BundleImpl) other);
                } catch (BundleException | RuntimeException e) {
                    felix.fireFrameworkEvent(FrameworkEvent.ERROR, other, e);
                }
            }
        } finally {
            MOVED.set(moved);
        }
    }
}
