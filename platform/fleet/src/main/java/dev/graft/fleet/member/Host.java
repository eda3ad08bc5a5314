package dev.graft.fleet.member;

import dev.graft.fleet.protocol.Release;
import dev.graft.store.disk.Blobs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The server that a member acts for. */
public interface Host {
    /**
     * What the server runs, and how that goes.
     *
     * @param ownRevision changes with every change on the server, whoever makes it
     * @param failures one for each plugin that should run and does not
     * @param faults all that the server is degraded by
     */
    record HostStatus(
            Release release, long ownRevision, List<String> failures, List<String> faults, List<String> overrides) {}

    HostStatus status();

    /** Checks a release, or makes it live, and returns why it is refused; empty if it is not. */
    String take(Release release, Blobs content, boolean dryRun);

    /** Returns the jar of an artifact, and those of its dependencies. */
    List<Path> resolve(String coordinates) throws IOException;
}
