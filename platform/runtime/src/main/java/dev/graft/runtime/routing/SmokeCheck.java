package dev.graft.runtime.routing;

import dev.graft.api.Range;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.tree.Setting;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One section of {@code graft.checks} whose line fits its command.
 *
 * @param service its command, with the line's arguments
 * @param expect what the output or the JSON result must hold; may be empty
 */
public record SmokeCheck(
        RunLine line, BoundService service, String expect, Optional<Duration> every, Optional<Duration> timeout) {
    public static final String PID = "graft.checks";

    /** The keys of one section. */
    record Section(
            String run,
            Optional<String> expect,
            @Range(min = 0.01, max = 1e9) Optional<Duration> every,
            @Range(min = 0.01, max = 86400) Optional<Duration> timeout) {}

    /** Reads them all. */
    static Map<String, SmokeCheck> read(RunSections sections, RoutingTable before) {
        return sections.read(
                PID,
                "check",
                Section.class,
                (one, keys) -> one.bind(Optional.ofNullable(before.checks().get(one.name()))
                                .map(SmokeCheck::service))
                        .map(service -> new SmokeCheck(
                                one.line(), service, keys.expect().orElse(""), keys.every(), keys.timeout())));
    }

    /** Returns what a check runs and expects, whether or not it has its command; nothing if there is no such check. */
    public static List<Object> definition(Settings settings, String name) {
        return Stream.of(".run", ".expect")
                .flatMap(key -> Stream.ofNullable(settings.of(PID).find(name + key)))
                .map(Setting::value)
                .toList();
    }

    /** Returns the plugins of its command and its strategies. */
    public Stream<PluginInstance> plugins() {
        return Stream.concat(Stream.of(service.offer().owner()), service.providers());
    }
}
