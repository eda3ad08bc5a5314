package dev.graft.repository;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.graft.runtime.MavenTools;
import eu.maveniverse.maven.mima.context.Context;
import eu.maveniverse.maven.mima.context.ContextOverrides;
import java.io.IOException;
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
import org.eclipse.aether.resolution.ArtifactDescriptorResult;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.VersionRangeRequest;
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

    private interface Work<T> {
        T with(Context maven, RepositorySystemSession session) throws RepositoryException;
    }

    static List<MavenTools.Artifact> resolve(String coordinates, boolean withDependencies, MavenTools.Progress progress)
            throws IOException {
        return run(progress, (maven, session) -> {
            Artifact wanted = relocated(maven, session, highest(maven, session, new DefaultArtifact(coordinates)));
            List<Artifact> found = new ArrayList<>(List.of(maven.repositorySystem()
                    .resolveArtifact(session, new ArtifactRequest(wanted, maven.remoteRepositories(), null))
                    .getArtifact()));
            if (withDependencies) {
                // As a dependency of an empty project it brings what a user of it gets: nothing optional or provided.
                CollectRequest project = new CollectRequest(
                        List.of(new Dependency(wanted, "compile")), List.of(), maven.remoteRepositories());
                maven
                        .repositorySystem()
                        .resolveDependencies(
                                session,
                                new DependencyRequest(project, DependencyFilterUtils.classpathFilter("runtime")))
                        .getArtifactResults()
                        .stream()
                        .map(ArtifactResult::getArtifact)
                        .filter(Maven::isJar)
                        .forEach(found::add);
            }
            return found.stream()
                    .map(one -> new MavenTools.Artifact(
                            one.toString(), one.getFile().toPath()))
                    .distinct()
                    .toList();
        });
    }

    static List<String> omittedDependencies(String coordinates) throws IOException {
        return run(
                (name, done, total) -> {},
                (maven, session) ->
                        descriptor(maven, session, new DefaultArtifact(coordinates)).getDependencies().stream()
                                .filter(one -> one.getScope().equals("provided")
                                        || (one.isOptional() && !one.getScope().equals("test")))
                                .map(Dependency::getArtifact)
                                .filter(Maven::isJar)
                                .map(Artifact::toString)
                                .toList());
    }

    private static boolean isJar(Artifact artifact) {
        return artifact.getExtension().equals("jar");
    }

    private static Artifact highest(Context maven, RepositorySystemSession session, Artifact artifact)
            throws RepositoryException {
        if (!artifact.getVersion().matches("[\\[(].*")) {
            return artifact;
        }
        var version = maven.repositorySystem()
                .resolveVersionRange(session, new VersionRangeRequest(artifact, maven.remoteRepositories(), null))
                .getHighestVersion();
        if (version == null) {
            throw new RepositoryException("no repository has a version of " + artifact);
        }
        return artifact.setVersion(version.toString());
    }

    private static ArtifactDescriptorResult descriptor(
            Context maven, RepositorySystemSession session, Artifact artifact) throws ArtifactDescriptorException {
        return maven.repositorySystem()
                .readArtifactDescriptor(
                        session, new ArtifactDescriptorRequest(artifact, maven.remoteRepositories(), null));
    }

    private static <T> T run(MavenTools.Progress progress, Work<T> work) throws IOException {
        ContextOverrides overrides = ContextOverrides.create()
                .withUserSettings(true)
                .checksumPolicy(ContextOverrides.ChecksumPolicy.FAIL)
                // An operator who tries again has usually mended something, so no earlier failure is remembered.
                .snapshotUpdatePolicy(ContextOverrides.SnapshotUpdatePolicy.ALWAYS)
                .transferListener(new Downloads(progress))
                .build();
        UserRuntime runtime = new UserRuntime();
        try (Context maven = runtime.create(overrides)) {
            return work.with(
                    maven,
                    new DefaultRepositorySystemSession(maven.repositorySystemSession())
                            .setOffline(runtime.isOffline()));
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
            return descriptor(maven, session, artifact).getArtifact();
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
