package dev.graft.store.revision;

import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Keys;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One state of the server.
 *
 * @param watched by path, the most recently changed last
 * @param wires the ids of the plugins that each is wired to, so that a start wires it as it was checked
 * @param secretKeys every key that a plugin has ever marked as secret
 * @param reads by id, the PIDs besides its own name that a plugin read when it last ran
 * @param neverRan the ids of the plugins that were set aside as they came, and so have no last good settings
 * @param placements by id; a plugin that 1.0.0 installed has none
 * @param beatenWrites the stamps of the bundles' writes that an operator has had a later word on
 * @param undone by path
 */
public record Revision(
        long number,
        Instant time,
        String origin,
        String summary,
        Content content,
        Map<String, WatchedFile> watched,
        Set<String> secretKeys,
        Map<String, Set<String>> wires,
        Map<String, Set<String>> reads,
        Set<String> neverRan,
        Map<String, Placement> placements,
        Set<Long> beatenWrites,
        Map<String, UndoneFile> undone) {

    public static final Revision NONE = new Revision(
            0,
            Instant.EPOCH,
            "",
            "",
            Content.EMPTY,
            Map.of(),
            Set.of(),
            Map.of(),
            Map.of(),
            Set.of(),
            Map.of(),
            Set.of(),
            Map.of());

    /** Returns the watched jars that a higher version of the same plugin supersedes. */
    public List<WatchedFile> superseded() {
        Map<String, Plugin> highest = WatchedFile.highestVersions(watched.values());
        return watched.values().stream()
                .filter(file -> file.plugin() != null
                        && !file.plugin().equals(highest.get(file.plugin().id())))
                .toList();
    }

    /** Returns the paths of the watched files that a verb has overruled until they next change. */
    public List<String> overruled() {
        List<WatchedFile> superseded = superseded();
        return watched.values().stream()
                .filter(file -> file.plugin() != null
                        ? !superseded.contains(file)
                                && !file.plugin()
                                        .equals(content.plugins()
                                                .get(file.plugin().id()))
                        : WatchedFile.slot(file.path())
                                .map(content.sources()::get)
                                .filter(source -> source.sha().equals(file.sha()))
                                .isEmpty())
                .map(WatchedFile::path)
                .sorted()
                .toList();
    }

    /** Tells whether a plugin, which need not be running, is known to read one of the PIDs. */
    public boolean isReadBy(String id, Set<String> pids) {
        return pids.stream()
                .map(Keys::declared)
                .anyMatch(pid ->
                        pid.equals(id) || reads.getOrDefault(id, Set.of()).contains(pid));
    }

    public Stream<String> blobs() {
        return Stream.of(
                        content.plugins().values().stream().map(Plugin::sha),
                        content.fleet().plugins().values().stream().map(Plugin::sha),
                        content.fleet().displaced().values().stream().map(Plugin::sha),
                        content.sources().values().stream().map(Source::sha),
                        content.features().values().stream().map(Feature::file),
                        watched.values().stream().map(WatchedFile::sha))
                .flatMap(Function.identity());
    }
}
