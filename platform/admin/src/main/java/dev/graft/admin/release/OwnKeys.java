package dev.graft.admin.release;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.ServerSettings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Setting;
import dev.graft.store.revision.FleetShare;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells the keys that are a server's own from those that follow a release. One file of {@code graft} may hold both. */
final class OwnKeys {
    private static final String PROXY_HOSTS = "proxy-hosts";
    private static final Set<String> OF_GRAFT = Stream.of(
                    "host", "port", "tls", "allow-plain-http", PROXY_HOSTS, "trust-store", "trust-store-password")
            .map(Keys::normal)
            .collect(toSet());
    private static final Pattern NEEDS_QUOTES = Pattern.compile("^[\\s\"']|[\\s\\\\]$|[#;]");

    private OwnKeys() {}

    static boolean isOwn(String pid, String key) {
        return pid.equals(FleetShare.PLUGIN)
                || (pid.equals(ServerSettings.PID) && OF_GRAFT.contains(Keys.normal(key.split("\\.", 2)[0])));
    }

    /** Tells whether all that a file in this place holds is the server's own. */
    static boolean isOwn(Slot slot) {
        return isOwn(slot.pid(), slot.key());
    }

    static boolean isMixed(Slot slot) {
        return slot.pid().equals(ServerSettings.PID) && slot.key().isEmpty();
    }

    /** Returns the values of a PID's own keys, or of its others. */
    static Map<String, List<String>> values(String pid, Map<String, Setting> keys, boolean own) {
        Map<String, List<String>> values = new TreeMap<>();
        keys.forEach((key, setting) -> {
            String[] parts = key.split("\\.", 2);
            // The bare lines of a section are items of a list, and look like keys only here.
            boolean item = parts.length > 1 && Keys.normal(parts[0]).equals(Keys.normal(PROXY_HOSTS));
            if (isOwn(pid, key) == own) {
                values.computeIfAbsent(item ? parts[0] : key, absent -> new ArrayList<>())
                        .addAll(item ? List.of(parts[1]) : setting.texts().isEmpty() ? List.of("") : setting.texts());
            }
        });
        return values;
    }

    static String ini(Map<String, List<String>> values) {
        return values.entrySet().stream()
                .flatMap(key -> key.getValue().stream().map(text -> key.getKey() + " = " + quoted(text)))
                .map(line -> line.replaceAll("\\R", " ") + "\n")
                .collect(joining());
    }

    private static String quoted(String text) {
        String quote = !NEEDS_QUOTES.matcher(text).find() ? "" : text.contains("\"") ? "'" : "\"";
        return quote + text + quote;
    }
}
