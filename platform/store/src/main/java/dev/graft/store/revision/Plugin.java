package dev.graft.store.revision;

import org.osgi.framework.Version;

/**
 * One jar, as a revision holds it.
 *
 * @param library whether nothing runs it: no activator, no components, and no extender
 */
public record Plugin(String name, Version version, String sha, boolean library) {
    /** Returns what a new jar must share with this one to take its place. */
    public String id() {
        return library ? name + "@" + version : name;
    }

    @Override
    public String toString() {
        return name + " " + version;
    }
}
