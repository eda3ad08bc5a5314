package dev.graft.runtime;

import dev.graft.store.revision.Rejection;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The config and plugins folders, whose changes the server proposes by itself. */
public interface WatchedFolders {
    /** Files that differ from what is live because they were rejected. */
    record Rejected(String subject, Rejection rejection) {}

    /** Proposes all that differs now, and returns when each file is live or rejected. */
    void reload();

    List<Rejected> rejected();

    /** Returns the paths of the files that are neither settings nor jars. */
    Set<String> ignored();

    /** Returns the edit that takes in the rejected jars which wait for the settings of one of the PIDs. */
    Proposal.Edit jarsWaitingFor(Set<String> pids);

    /** Returns the edit that takes in the settings files which wait for one of the plugins, if there are any. */
    Optional<Proposal.Edit> settingsWaitingFor(Set<String> plugins);
}
