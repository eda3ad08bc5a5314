package dev.graft.runtime.staging;

/** The running calls, as those who stop plugins see them. */
public interface Traffic {
    /** Counts the calls that use an instance. Once it has a gate or is halted, no more can begin. */
    int using(Instance instance);

    /** Cancels the calls that use an instance, and tells their callers why. */
    void cancel(Instance instance, String reason);
}
