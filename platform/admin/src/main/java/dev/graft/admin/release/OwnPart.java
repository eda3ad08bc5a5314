package dev.graft.admin.release;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.ServerSettings;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Setting;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What no release changes on a server: its address, TLS and trust store, its place in a fleet, and what it has from that.
 *
 * @param live the content before the change
 */
record OwnPart(Content live, Settings settings, Path config, Consumer<String> warn) {

    /** Puts it back into a draft, whatever has been done to that. */
    void restore(Draft draft) throws IOException {
        Content next = draft.content();
        Map<String, Plugin> wanted = Map.copyOf(next.plugins());
        next.sources().values().stream()
                .filter(source ->
                        isOwn(source.slot()) && !source.equals(live.sources().get(source.slot())))
                .forEach(source -> stays(Layout.name(source)));
        Map<Slot, Source> sources = mix(live.sources(), next.sources(), this::isOwn);
        for (Slot slot : union(live.sources().keySet(), sources.keySet())) {
            if (OwnKeys.isMixed(slot) && !isOwn(slot)) {
                Source merged = merged(live.sources().get(slot), sources.get(slot), draft.blobs());
                sources.compute(slot, (same, old) -> merged);
            }
        }
        draft.restore(new Content(
                mix(live.plugins(), wanted, this::isOwn),
                mix(live.stopped(), next.stopped(), this::isOwn),
                sources,
                assignments(next),
                mix(live.broughtBy(), next.broughtBy(), this::isOwn),
                mix(live.together(), next.together(), ids -> ids.stream().allMatch(this::isOwn)),
                Map.copyOf(next.features()),
                live.fleet()));
        for (String id : union(live.fleet().plugins().keySet(), Set.of(FleetShare.PLUGIN))) {
            Plugin plugin = wanted.get(id);
            if (!Objects.equals(plugin, live.plugins().get(id))) {
                if (!id.equals(FleetShare.PLUGIN)) {
                    warn.accept("the fleet decides on the plugin " + id + ", so it stays as it is");
                    draft.follow(id, plugin);
                } else if (plugin != null) {
                    stays("the plugin " + id);
                }
            }
        }
        requireSameValues(draft.settings(settings, Map.of()));
    }

    private boolean isOwn(String pluginId) {
        return pluginId.equals(FleetShare.PLUGIN) || live.fleet().plugins().containsKey(pluginId);
    }

    private boolean isOwn(Slot slot) {
        return OwnKeys.isOwn(slot) || (slot.fleet() && live.plugins().containsKey(FleetShare.PLUGIN));
    }

    private void stays(String what) {
        warn.accept(what + " is not applied, since each server has its own");
    }

    /** Returns the file that has the own keys of the old one, and the other keys of the next. */
    private @Nullable Source merged(@Nullable Source old, @Nullable Source next, Blobs blobs) throws IOException {
        Map<String, Setting> before = old == null ? Map.of() : read(old, blobs).keys();
        Map<String, Setting> after = next == null ? Map.of() : read(next, blobs).keys();
        Map<String, List<String>> own = OwnKeys.values(ServerSettings.PID, before, true);
        Map<String, List<String>> others = OwnKeys.values(ServerSettings.PID, after, false);
        OwnKeys.values(ServerSettings.PID, after, true).forEach((key, texts) -> {
            if (!texts.equals(own.get(key))) {
                stays(requireNonNull(next).path() + ": \"" + key + "\"");
            }
        });
        if (others.equals(OwnKeys.values(ServerSettings.PID, before, false))) {
            return old;
        } else if (own.isEmpty() && others.isEmpty()) {
            return null;
        }
        String text = OwnKeys.ini(own) + OwnKeys.ini(others);
        blobs.put(text);
        return read(requireNonNull(own.isEmpty() ? next : old), blobs)
                .asIni(text)
                .source();
    }

    private SettingsFile read(Source source, Blobs blobs) throws IOException {
        return new SettingsFile(source, blobs.read(source), config);
    }

    private Map<String, List<Assignment>> assignments(Content next) {
        Map<String, List<Assignment>> all = new TreeMap<>();
        for (String pid : union(live.assignments().keySet(), next.assignments().keySet())) {
            Set<Assignment> kept = mix(
                    Set.copyOf(live.assignments().getOrDefault(pid, List.of())),
                    Set.copyOf(next.assignments().getOrDefault(pid, List.of())),
                    set -> OwnKeys.isOwn(pid, set.key()));
            all.put(
                    pid,
                    kept.stream().sorted(Comparator.comparing(Assignment::key)).toList());
        }
        all.values().removeIf(List::isEmpty);
        return all;
    }

    /** An own key may take its value from a key that follows the release. */
    private void requireSameValues(Settings next) {
        for (String pid : List.of(ServerSettings.PID, FleetShare.PLUGIN)) {
            Map<String, List<String>> before =
                    OwnKeys.values(pid, settings.of(pid).supplied().orElse(Map.of()), true);
            Map<String, List<String>> after =
                    OwnKeys.values(pid, next.of(pid).supplied().orElse(Map.of()), true);
            for (String key : union(before.keySet(), after.keySet())) {
                if (next.of(pid).problems().isEmpty() && !Objects.equals(before.get(key), after.get(key))) {
                    throw new Rejection(Fault.of(
                            "it would change %s/%s, which is this server's own; give that key a value without ${ref:}"
                                    .formatted(pid, key)));
                }
            }
        }
    }

    private static <K, V> Map<K, V> mix(Map<K, V> own, Map<K, V> others, Predicate<K> isOwn) {
        Map<K, V> mixed = new LinkedHashMap<>(others);
        mixed.keySet().removeIf(isOwn);
        own.keySet().stream().filter(isOwn).forEach(key -> mixed.put(key, own.get(key)));
        return mixed;
    }

    private static <T> Set<T> mix(Set<T> own, Set<T> others, Predicate<T> isOwn) {
        return Stream.concat(own.stream().filter(isOwn), others.stream().filter(isOwn.negate()))
                .collect(toSet());
    }

    static <T> Set<T> union(Set<T> first, Set<T> second) {
        Set<T> union = new LinkedHashSet<>(first);
        union.addAll(second);
        return union;
    }
}
