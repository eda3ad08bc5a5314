package dev.graft.store.revision;

import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One reason that a change cannot go live, with whom it is about and what might mend it.
 *
 * @param plugin the id of the plugin that failed; empty if none did
 * @param pids the settings that had a part in it
 * @param wiring whether another plugin's coming or going might mend it
 * @param files the files that the settings refer to, each with the content that it had
 */
public record Fault(String text, String plugin, Set<String> pids, boolean wiring, Map<Path, Optional<String>> files) {
    /** A fault of a file or of the machine, which no other change mends. */
    public static Fault of(String text) {
        return new Fault(text, "", Set.of(), false, Map.of());
    }

    /** A fault of the plugin's own code, on the settings of the given PIDs. */
    public static Fault of(Plugin plugin, Set<String> pids, String text) {
        return new Fault(text, plugin.id(), pids, false, Map.of());
    }

    /** A fault in how the plugin fits with the others, and with the settings of the given PIDs. */
    public static Fault misfit(Plugin plugin, Set<String> pids, String text) {
        return new Fault(text, plugin.id(), pids, true, Map.of());
    }

    public Fault saying(String other) {
        return new Fault(other, plugin, pids, wiring, files);
    }

    /** Tells whether a change to these plugins and PIDs may have mended this. */
    public boolean dependsOn(Set<String> changedPlugins, Set<String> changedPids) {
        return (wiring && !changedPlugins.isEmpty())
                || changedPlugins.contains(plugin)
                || !Collections.disjoint(pids, changedPids);
    }
}
