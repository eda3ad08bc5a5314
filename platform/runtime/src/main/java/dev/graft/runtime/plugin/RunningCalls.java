package dev.graft.runtime.plugin;

/** The running calls, as those who stop plugins see them. */
public interface RunningCalls {
    /** Counts the calls that use an instance. Once it has a gate or is halted, no more can begin. */
    int using(PluginInstance instance);

    /** Cancels the calls that use an instance, and tells their callers why. */
    void cancel(PluginInstance instance, String reason);
}
