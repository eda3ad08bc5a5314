package dev.graft.fleet.protocol;

import dev.graft.store.revision.Plugin;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A revision of the fleet: what all members share, named by hash.
 *
 * @param plugins by id
 * @param files the hash of each settings file, by its path below the config folder
 * @param broughtBy for each plugin that came only as a dependency, the ids of those that it came for
 * @param maven by hash, the artifact that a jar is or came with
 */
public record Release(
        long number,
        Map<String, Plugin> plugins,
        Map<String, String> files,
        Map<String, Set<String>> broughtBy,
        Map<String, String> maven) {

    public static final Release EMPTY = new Release(0, Map.of(), Map.of(), Map.of(), Map.of());

    public Release numbered(long other) {
        return new Release(other, plugins, files, broughtBy, maven);
    }

    public boolean hasContentOf(Release other) {
        return plugins.equals(other.plugins) && files.equals(other.files);
    }

    /** Leaves out the notes on where plugins came from, which a server does not keep. */
    public boolean is(Release other) {
        return number == other.number && hasContentOf(other);
    }

    public Set<String> hashes() {
        return Stream.concat(plugins.values().stream().map(Plugin::sha), files.values().stream())
                .collect(Collectors.toSet());
    }
}
