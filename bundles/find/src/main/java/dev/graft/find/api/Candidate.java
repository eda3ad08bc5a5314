package dev.graft.find.api;

import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/**
 * A regular file that the search has come to, perhaps through links.
 *
 * @param path the full path, as it would be printed
 * @param relative the path from the folder that is searched
 * @param attributes the size and times of the file, not of a link to it
 */
public record Candidate(Path path, Path relative, BasicFileAttributes attributes) {
    /** Returns the last part of the path. */
    public String name() {
        return path.getFileName().toString();
    }
}
