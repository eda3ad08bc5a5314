package dev.graft.fleet.protocol;

import java.time.Instant;

/**
 * What one member knows of its fleet by itself, in case ZooKeeper forgets it or the member's process ends.
 *
 * @param accepted the last release that the fleet has accepted
 * @param last the number of the latest change
 * @param ended the number of the latest change that has ended, in whichever way
 * @param time when the member learnt those
 * @param trying the id of the change whose code it has begun to run and not answered for; may be empty
 */
public record FleetMemory(String fleet, Release accepted, long last, long ended, Instant time, String trying) {
    /** Returns that of a member which knows only what it runs, as one does that 1.0.0 has run until now. */
    public static FleetMemory of(String fleet, Release running) {
        return new FleetMemory(fleet, running, running.number(), running.number(), Instant.EPOCH, "");
    }

    /** Tells whether a state lacks what this has seen. To follow it would go back, or try a change once more that has ended. */
    public boolean isAheadOf(FleetState state) {
        return state.live().number() < accepted.number() || state.last() < last || ended(state) < ended;
    }

    private static long ended(FleetState state) {
        return state.rollout() == null ? state.last() : state.last() - 1;
    }

    /** Returns a state that has lost something, with the newest accepted release, no rollout, and no number free that was used. */
    public Transition restore(FleetState state) {
        Release live = state.live().number() > accepted.number() ? state.live() : accepted;
        return new Transition(new FleetState(state.key(), live, Math.max(last, state.last()), null, true), null);
    }

    /** Returns what it knows once it has followed a state; itself if that is nothing new. */
    public FleetMemory after(FleetState state, Instant now) {
        return state.live().is(accepted) && state.last() == last && ended(state) == ended
                ? this
                : new FleetMemory(fleet, state.live(), state.last(), ended(state), now, trying);
    }

    public FleetMemory trying(String id) {
        return new FleetMemory(fleet, accepted, last, ended, time, id);
    }
}
