package dev.graft.runtime;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What needs Maven Resolver or bnd. Most servers never do, so those lie apart and are loaded on first use. */
public interface MavenTools {
    /** Hears of a download as it goes on. */
    @FunctionalInterface
    interface Progress {
        /** Gives the bytes so far, and the total, which is 0 or less if it is unknown. */
        void fetched(String name, long done, long total);
    }

    /** A file in the local repository. */
    record Artifact(String coordinates, Path file) {}

    /**
     * Returns {@code GROUP:ARTIFACT[:TYPE[:CLASSIFIER]]:VERSION}, and after it the jars that it needs at run time. Of a
     * range of versions, it takes the highest.
     *
     * @throws IOException in words for the operator
     */
    List<Artifact> resolve(String coordinates, boolean withDependencies, Progress progress) throws IOException;

    /** Returns the coordinates of the jars that an artifact's POM has as provided or optional. */
    List<String> omittedDependencies(String coordinates) throws IOException;

    /**
     * Writes a jar as a bundle that exports all its packages, and imports what it uses if that is on hand.
     *
     * @param instructions bnd's, which take the place of those defaults
     */
    void wrap(Path jar, String name, String version, Map<String, String> instructions, OutputStream out)
            throws IOException;

    /** Writes a bundle in which the imports of some packages, and the requirements of some namespaces, are optional. */
    void loosen(Path bundle, Set<String> packages, Set<String> namespaces, OutputStream out) throws IOException;
}
