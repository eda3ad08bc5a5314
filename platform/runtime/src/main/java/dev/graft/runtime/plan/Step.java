package dev.graft.runtime.plan;

import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Plugin;
import java.util.Set;

/** One thing to do to the framework before the check. Plugins are named by their ids. */
public sealed interface Step {
    /** Hides a live version from the staged ones. It is retired at the switch. */
    record TakeOut(String id) implements Step {}

    /** Installs a version beside any other, to be wired to the given plugins wherever others would also do. */
    record Install(Plugin plugin, Set<String> wires) implements Step {}

    /** Takes a bundle that another has installed, updated or started for a version, just as it is. */
    record Adopt(Plugin plugin) implements Step {}

    /** Wires all that has been installed. */
    record Resolve() implements Step {}

    /** Holds the new calls of live versions, waits for their running ones, and stops them, the last started first. */
    record Stop(Set<String> ids) implements Step {}

    /** Puts settings into Config Admin, where staged versions find them. Live ones are told only after the check. */
    record Publish(Set<String> pids) implements Step {}

    /** In a dry run, lets the live version, if any, take the place of a new one that may take a port or a lock. */
    record StandIn(String id) implements Step {}

    /** Fails a staged version without starting it. */
    record Refuse(Fault fault) implements Step {}

    /** Starts staged versions, each in its turn. */
    record Start(Set<String> ids) implements Step {}
}
