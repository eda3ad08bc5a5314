package dev.graft.store.revision;

import java.util.Set;

/**
 * A feature that is installed, or under the name {@code FEATURE#N} a conditional part of one. Its bundles are those that were brought by its {@link #user}, and its defaults are the
 * sources with its name.
 *
 * @param file the hash of the features file that defines it
 * @param base the folder that the file's relative paths start from; empty if it came from elsewhere
 * @param asked whether an operator has named it, and not only another feature
 * @param parts the names of the features that it has brought in
 */
public record Feature(String name, String version, String file, String base, boolean asked, Set<String> parts) {
    /** Returns what stands for a feature where a plugin's id would. No plugin has such an id. */
    public static String user(String name) {
        return "feature " + name;
    }
}
