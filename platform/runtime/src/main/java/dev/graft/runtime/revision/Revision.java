package dev.graft.runtime.revision;

import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.time.Instant;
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
 */
public record Revision(
        long number,
        Instant time,
        String origin,
        String summary,
        Content content,
        Map<String, Watched> watched,
        Set<String> secretKeys,
        Map<String, Set<String>> wires,
        Map<String, Set<String>> reads,
        Set<String> neverRan) {

    public static final Revision NONE =
            new Revision(0, Instant.EPOCH, "", "", Content.EMPTY, Map.of(), Set.of(), Map.of(), Map.of(), Set.of());

    /** Tells whether a plugin, which need not be running, is known to read one of the PIDs. */
    public boolean isReadBy(String id, Set<String> pids) {
        return pids.stream()
                .map(Slot::declared)
                .anyMatch(pid ->
                        pid.equals(id) || reads.getOrDefault(id, Set.of()).contains(pid));
    }

    Stream<String> blobs() {
        return Stream.of(
                        content.plugins().values().stream().map(Plugin::sha),
                        content.fleet().plugins().values().stream().map(Plugin::sha),
                        content.fleet().displaced().values().stream().map(Plugin::sha),
                        content.sources().values().stream().map(Source::sha),
                        watched.values().stream().map(Watched::sha))
                .flatMap(Function.identity());
    }
}
