package dev.graft.runtime.dispatch;

import dev.graft.runtime.staging.Offer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The start or the end of a call.
 *
 * @param call a number that the two have in common
 * @param millis how long it ran; null at the start
 * @param status the HTTP status of its answer; null at the start
 * @param strategies each as {@code Interface=name}
 * @param plugins the versions of those that have a part in it, by name
 */
public record Trace(
        Instant time,
        long call,
        String phase,
        String command,
        String token,
        long revision,
        @Nullable Double millis,
        @Nullable Integer status,
        List<String> strategies,
        Map<String, String> plugins) {

    static Trace of(long call, Request request, Cursor cursor, @Nullable Double millis, @Nullable Integer status) {
        List<Offer> chosen =
                cursor.bound().providers().stream().map(Offer.class::cast).toList();
        Map<String, String> plugins = new TreeMap<>();
        Stream.concat(Stream.of(cursor.command()), chosen.stream())
                .map(offer -> offer.owner().plugin())
                .forEach(plugin -> plugins.put(plugin.name(), plugin.version().toString()));
        return new Trace(
                Instant.now(),
                call,
                status == null ? "start" : "end",
                request.name(),
                request.rights().name(),
                cursor.revision(),
                millis,
                status,
                chosen.stream()
                        .map(offer -> offer.type().getSimpleName() + "=" + offer.name())
                        .sorted()
                        .toList(),
                plugins);
    }
}
