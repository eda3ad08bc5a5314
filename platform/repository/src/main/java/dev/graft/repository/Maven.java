package dev.graft.repository;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.graft.runtime.MavenTools;
import eu.maveniverse.maven.mima.context.Context;
import eu.maveniverse.maven.mima.context.ContextOverrides;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.resolution.ArtifactDescriptorException;
import org.eclipse.aether.resolution.ArtifactDescriptorRequest;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.transfer.AbstractTransferListener;
import org.eclipse.aether.transfer.ArtifactNotFoundException;
import org.eclipse.aether.transfer.TransferCancelledException;
import org.eclipse.aether.transfer.TransferEvent;
import org.eclipse.aether.transfer.TransferResource;
import org.eclipse.aether.util.filter.DependencyFilterUtils;

/** Resolves as {@code mvn} would for the server's user: with its settings, mirrors, credentials and local repository. */
final class Maven {
    private static final long MAX_BYTES = 512L << 20;

    private Maven() {}

    static List<Path> resolve(String coordinates, boolean withDependencies, MavenTools.Progress progress)
            throws IOException {
        ContextOverrides overrides = ContextOverrides.create()
                .withUserSettings(true)
                .checksumPolicy(ContextOverrides.ChecksumPolicy.FAIL)
                // An operator who tries again has usually mended something, so no earlier failure is remembered.
                .snapshotUpdatePolicy(ContextOverrides.SnapshotUpdatePolicy.ALWAYS)
                .transferListener(new Downloads(progress))
                .build();
        UserRuntime runtime = new UserRuntime();
        try (Context maven = runtime.create(overrides)) {
            RepositorySystemSession session =
                    new DefaultRepositorySystemSession(maven.repositorySystemSession()).setOffline(runtime.isOffline());
            Artifact wanted = relocated(maven, session, new DefaultArtifact(coordinates));
            List<ArtifactResult> results = new ArrayList<>(List.of(maven.repositorySystem()
                    .resolveArtifact(session, new ArtifactRequest(wanted, maven.remoteRepositories(), null))));
            if (withDependencies) {
                // As a dependency of an empty project it brings what a user of it gets: nothing optional or provided.
                CollectRequest project = new CollectRequest(
                        List.of(new Dependency(wanted, "compile")), List.of(), maven.remoteRepositories());
                results.addAll(maven.repositorySystem()
                        .resolveDependencies(
                                session,
                                new DependencyRequest(project, DependencyFilterUtils.classpathFilter("runtime")))
                        .getArtifactResults());
            }
            return results.stream()
                    .map(ArtifactResult::getArtifact)
                    .filter(artifact -> artifact.getExtension().equals("jar"))
                    .map(artifact -> artifact.getFile().toPath())
                    .distinct()
                    .toList();
        } catch (RepositoryException | RuntimeException e) {
            throw new IOException(
                    explain(e)
                            + (runtime.isOffline()
                                    ? "; settings.xml says offline, so only the local repository counts"
                                    : ""),
                    e);
        }
    }

    /** Returns the artifact that a POM says it has moved to, or else the same one. */
    private static Artifact relocated(Context maven, RepositorySystemSession session, Artifact artifact) {
        try {
            return maven.repositorySystem()
                    .readArtifactDescriptor(
                            session, new ArtifactDescriptorRequest(artifact, maven.remoteRepositories(), null))
                    .getArtifact();
        } catch (ArtifactDescriptorException reportedIfTheDependenciesAreWanted) {
            return artifact;
        }
    }

    /** Picks from a long chain of messages the artifact that failed and the first cause. */
    private static String explain(Throwable failure) {
        String artifact = "";
        Throwable root = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            root = cause;
            if (cause instanceof ArtifactResolutionException unresolved) {
                artifact = unresolved.getResults().stream()
                        .filter(result -> !result.isResolved())
                        .map(result -> result.getRequest().getArtifact().toString())
                        .collect(joining(", "));
            }
        }
        if (root instanceof ArtifactNotFoundException) {
            return "no repository has " + artifact;
        }
        return (artifact.isEmpty() ? "" : artifact + ": ") + requireNonNullElse(root.getMessage(), root.toString());
    }

    private static final class Downloads extends AbstractTransferListener {
        private final MavenTools.Progress progress;

        Downloads(MavenTools.Progress progress) {
            this.progress = progress;
        }

        @Override
        public void transferProgressed(TransferEvent event) throws TransferCancelledException {
            TransferResource resource = event.getResource();
            if (Math.max(resource.getContentLength(), event.getTransferredBytes()) > MAX_BYTES) {
                throw new TransferCancelledException("it is larger than the limit of 512 MB");
            }
            if (resource.getResourceName().endsWith(".jar")) {
                progress.fetched(
                        resource.getFile().getName(), event.getTransferredBytes(), resource.getContentLength());
            }
        }
    }
}
