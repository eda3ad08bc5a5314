package dev.graft.benchmark;

import java.util.Locale;

/** What can be asked for on its own. */
enum Measure {
    START,
    MEMORY,
    IDLE,
    EDIT,
    SWAP,
    CLI,
    HTTP,
    CHURN,
    SCALE_START,
    SCALE_CHANGE,
    DISPATCH,
    SOAK;

    /** Returns the name on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
