package dev.graft.fleet;

import dev.graft.fleet.protocol.Release;
import dev.graft.runtime.Server;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What is doubtful in the settings files that a change brings to the fleet. Members only log that. */
final class FileWarnings {
    private FileWarnings() {}

    /** Returns what reading the files gives and, once they are live on this member, what its plugins make of them. */
    static List<String> of(Release from, Release to, boolean live, Blobs content, Server server) {
        List<Source> changed = to.files().entrySet().stream()
                .filter(file -> !file.getValue().equals(from.files().get(file.getKey())))
                .map(file ->
                        new Source(Slot.of(file.getKey()).orElseThrow().inFleet(), file.getKey(), file.getValue(), ""))
                .toList();
        Settings read = new Settings(server.home().config(), server.home().profiles())
                .next(changed, Map.of(), Set.of(), content::read);
        Stream<String> ofReading = read.pids().stream()
                .sorted()
                .flatMap(pid -> read.of(pid).warnings().stream())
                .map(warning -> server.secrets().scrub(warning.toString()));
        Stream<String> ofPlugins = (live ? server.health().warnings() : List.<String>of())
                .stream()
                        .filter(warning ->
                                changed.stream().anyMatch(source -> warning.startsWith(Source.FLEET + source.path())));
        return Stream.concat(ofReading, ofPlugins).distinct().toList();
    }
}
