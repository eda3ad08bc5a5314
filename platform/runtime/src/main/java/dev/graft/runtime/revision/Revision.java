package dev.graft.runtime.revision;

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
 */
public record Revision(
        long number,
        Instant time,
        String origin,
        String summary,
        Content content,
        Map<String, Watched> watched,
        Set<String> secretKeys,
        Map<String, Set<String>> wires) {

    public static final Revision NONE =
            new Revision(0, Instant.EPOCH, "", "", Content.EMPTY, Map.of(), Set.of(), Map.of());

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
