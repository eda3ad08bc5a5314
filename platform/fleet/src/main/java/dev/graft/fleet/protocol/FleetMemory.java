package dev.graft.fleet.protocol;

import dev.graft.store.disk.Sha256;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one member knows of its fleet by itself, in case ZooKeeper forgets it or the member's process ends.
 *
 * @param accepted the last release that the fleet has accepted
 * @param last the number of the latest change
 * @param ended the number of the latest change that has ended, in whichever way
 * @param keys the fingerprints of the fleet's keys that it has seen; none if it has run 1.0.0 until now
 * @param trying the id of the change whose code it has begun to run and not answered for; may be empty
 */
public record FleetMemory(String fleet, Release accepted, long last, long ended, List<String> keys, String trying) {
    private static final int MOST_KEYS = 20;

    /** Returns that of a member which knows only what it runs, as one does that 1.0.0 has run until now. */
    public static FleetMemory of(String fleet, Release running) {
        return new FleetMemory(fleet, running, running.number(), running.number(), List.of(), "");
    }

    /** Tells whether a state lacks what this has seen. To follow it would go back, or try a change once more that has ended. */
    public boolean isAheadOf(FleetState state) {
        boolean behind = state.live().number() < accepted.number() || state.last() < last || ended(state) < ended;
        // What 1.0.0 has left running may have been on trial, and so counts only against an empty state.
        return behind && (keys.isEmpty() ? state.last() == 0 : !hasBegunAnew(state));
    }

    /** Tells whether a change has been accepted since the loss, while this member was away. A backup has a key that it knows. */
    private boolean hasBegunAnew(FleetState state) {
        return !keys.contains(fingerprint(state))
                && !state.restored()
                && state.live().number() > 0
                && state.last() > 0;
    }

    private static String fingerprint(FleetState state) {
        return Sha256.of(state.key()).substring(0, 16);
    }

    private static long ended(FleetState state) {
        return state.rollout() == null ? state.last() : state.last() - 1;
    }

    /** Returns a state that has lost something, with the newest accepted release, no rollout, and no number free that was used. */
    public Transition restore(FleetState state) {
        Release live = state.live().number() > accepted.number() ? state.live() : accepted;
        return new Transition(new FleetState(state.key(), live, Math.max(last, state.last()), null, true), null);
    }

    /** Returns what it knows once it has followed a state. */
    public FleetMemory after(FleetState state) {
        List<String> seen = Stream.concat(Stream.of(fingerprint(state)), keys.stream())
                .distinct()
                .limit(MOST_KEYS)
                .toList();
        return new FleetMemory(fleet, state.live(), state.last(), ended(state), seen, trying);
    }

    public FleetMemory trying(String id) {
        return new FleetMemory(fleet, accepted, last, ended, keys, id);
    }
}
