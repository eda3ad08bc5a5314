package dev.graft.store.revision;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What differs between two revisions. A side that is null is absent there. */
public record Difference(List<PluginChange> plugins, List<KeyChange> keys) {
    private static final int MOST_SUMMARIZED = 6;
    private static final String FLEETS = " (fleet)";

    /** A plugin's version on each side, with what else tells the two apart. */
    public record PluginChange(
            String name, @Nullable String from, @Nullable String to) {
        @Override
        public String toString() {
            return from == null
                    ? name + " " + to + " added"
                    : name + " " + from + (to == null ? " removed" : " -> " + to);
        }
    }

    /** A key's setting on each side. */
    public record KeyChange(
            String pid,
            String key,
            @Nullable Setting from,
            @Nullable Setting to) {
        /** Returns the words that mark a key which the fleet sets, or set until now; empty for any other. */
        public String mark() {
            return requireNonNull(to != null ? to : from).origin().source().startsWith(Source.FLEET) ? FLEETS : "";
        }
    }

    /** Compares all plugins, and the settings of the given PIDs. */
    public static Difference between(Content a, Settings before, Content b, Settings after, Set<String> pids) {
        List<PluginChange> plugins = new ArrayList<>();
        for (String id : new TreeSet<>(a.pluginsDifferingIn(b))) {
            Plugin from = a.plugins().get(id);
            Plugin to = b.plugins().get(id);
            boolean rebuilt = from != null
                    && to != null
                    && !from.equals(to)
                    && from.version().equals(to.version());
            String name = requireNonNull(from != null ? from : to).name();
            plugins.add(new PluginChange(name, side(from, a, rebuilt), side(to, b, rebuilt)));
        }
        for (String name : union(a.features().keySet(), b.features().keySet())) {
            Feature from = a.features().get(name);
            Feature to = b.features().get(name);
            if (!name.contains("#")
                    && (from == null || to == null || !from.version().equals(to.version()))) {
                plugins.add(
                        0,
                        new PluginChange(
                                Feature.user(name),
                                from == null ? null : from.version(),
                                to == null ? null : to.version()));
            }
        }
        List<KeyChange> keys = new ArrayList<>();
        for (String pid : new TreeSet<>(pids)) {
            Map<String, Setting> old = before.of(pid).flat();
            Map<String, Setting> now = after.of(pid).flat();
            for (String key : union(old.keySet(), now.keySet())) {
                Setting from = old.get(key);
                Setting to = now.get(key);
                if (from == null || to == null || !from.isLike(to)) {
                    keys.add(new KeyChange(pid, key, from, to));
                }
            }
        }
        return new Difference(plugins, keys);
    }

    private static @Nullable String side(@Nullable Plugin plugin, Content content, boolean withHash) {
        if (plugin == null) {
            return null;
        }
        return plugin.version()
                + (withHash ? " (" + plugin.sha().substring(0, 8) + ")" : "")
                + (plugin.equals(content.fleet().plugins().get(plugin.id())) ? FLEETS : "")
                + (content.stopped().contains(plugin.id()) ? " (stopped)" : "");
    }

    private static Set<String> union(Set<String> a, Set<String> b) {
        Set<String> union = new TreeSet<>(a);
        union.addAll(b);
        return union;
    }

    public boolean isEmpty() {
        return plugins.isEmpty() && keys.isEmpty();
    }

    /** Returns one line that names plugins and keys, and no value. */
    public String summary() {
        return summary(Stream.concat(
                        plugins.stream().map(PluginChange::toString),
                        keys.stream().map(change -> change.pid() + "/" + change.key() + change.mark()))
                .toList());
    }

    /** Returns the first few of what has changed, as one line. */
    public static String summary(List<String> parts) {
        int more = parts.size() - MOST_SUMMARIZED;
        return parts.isEmpty()
                ? "no live value changed"
                : parts.stream().limit(MOST_SUMMARIZED).collect(joining(", "))
                        + (more > 0 ? " and " + more + " more" : "");
    }
}
