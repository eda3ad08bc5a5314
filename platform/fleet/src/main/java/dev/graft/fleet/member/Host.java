package dev.graft.fleet.member;

import dev.graft.fleet.protocol.Release;
import dev.graft.runtime.Proposal;
import dev.graft.store.disk.Blobs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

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

    /**
     * How the server has taken a release.
     *
     * @param refusal empty if it has
     * @param soak gives why the release has failed its probation, or an empty text. To cancel it ends the probation
     */
    record Taken(String refusal, CompletableFuture<String> soak) {
        public Taken(String refusal) {
            this(refusal, CompletableFuture.completedFuture(""));
        }
    }

    /** Checks a release, or makes it live. */
    Taken take(Release release, Blobs content, Proposal.Mode mode, Proposal.Scrutiny scrutiny);

    /** Returns the jar of an artifact, and those of its dependencies. */
    List<Path> resolve(String coordinates) throws IOException;
}
