package dev.graft.runtime.plan;

/** What one installed version of a plugin can be, and become. A version that has been stopped never starts again. */
public enum VersionState {
    /** Installed by the change under way. No call reaches it. */
    STAGED,
    /** Stopped before the switch, since it has failed or its change was rejected. */
    REFUSED,
    /** Part of the live revision. */
    LIVE,
    /** Part of the live revision, but stopped. Its packages stay usable. */
    HALTED,
    /** Still serving, but the change under way takes it out. */
    OUTGOING,
    /** Stopped, and the change under way takes it out. */
    DISPLACED,
    /** Out of the live revision. Its running calls end on it. */
    DRAINING,
    GONE;

    /** What can happen to a version. */
    public enum Event {
        HALT,
        /** A change begins that takes it out. */
        TAKE_OUT,
        /** That change is undone. */
        KEEP,
        /** The change goes live that brings it or takes it out. */
        SWITCH,
        REMOVE
    }

    /**
     * Returns the next state. An event that has happened already changes nothing, so a step can be begun again.
     *
     * @throws IllegalStateException if the event cannot happen in this state
     */
    public VersionState after(Event event) {
        VersionState next =
                switch (event) {
                    case HALT -> isHalted() ? this : this == STAGED ? REFUSED : this == LIVE ? HALTED : DISPLACED;
                    case TAKE_OUT -> !isLive() ? null : isHalted() ? DISPLACED : OUTGOING;
                    case KEEP -> !isLive() ? null : isHalted() ? HALTED : LIVE;
                    case SWITCH -> isOutgoing() ? DRAINING : this == STAGED ? LIVE : this == REFUSED ? HALTED : this;
                    case REMOVE -> isLive() ? null : GONE;
                };
        if (next == null) {
            throw new IllegalStateException("a version that is " + this + " cannot " + event);
        }
        return next;
    }

    public boolean isStaged() {
        return this == STAGED || this == REFUSED;
    }

    /** Tells whether it is part of the live revision, running or not. */
    public boolean isLive() {
        return !isStaged() && !isRetired();
    }

    public boolean isRetired() {
        return this == DRAINING || this == GONE;
    }

    public boolean isOutgoing() {
        return this == OUTGOING || this == DISPLACED;
    }

    /** Tells whether it takes no new call, and has been or is about to be stopped. */
    public boolean isHalted() {
        return this != STAGED && this != LIVE && this != OUTGOING;
    }
}
