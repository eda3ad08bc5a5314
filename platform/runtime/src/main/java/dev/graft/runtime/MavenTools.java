package dev.graft.runtime;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What needs Maven Resolver or bnd. Most servers never do, so those lie apart and are loaded on first use. */
public interface MavenTools {
    /** Hears of a download as it goes on. */
    @FunctionalInterface
    interface Progress {
        /** Gives the bytes so far, and the total, which is 0 or less if it is unknown. */
        void fetched(String name, long done, long total);
    }

    /**
     * Returns the jar of {@code GROUP:ARTIFACT[:TYPE[:CLASSIFIER]]:VERSION}, and after it its runtime dependencies.
     *
     * @throws IOException in words for the operator
     */
    List<Path> resolve(String coordinates, boolean withDependencies, Progress progress) throws IOException;

    /** Returns the packages that a jar offers, each with its version. A plain jar offers all, at its own version. */
    Map<String, String> exports(Path jar, String version) throws IOException;

    /** Writes a plain jar as a bundle that exports all its packages, and imports what it uses if that is on hand. */
    void wrap(Path jar, String name, String version, OutputStream out) throws IOException;
}
