package dev.graft.fleet;

import static java.util.stream.Collectors.toMap;

import dev.graft.fleet.protocol.Release;
import dev.graft.runtime.Server;
import dev.graft.runtime.ServerSettings;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** What stays each server's own, so that no change of the fleet's can cut a member off or alter whom it trusts. */
final class ReservedSettings {
    // A key that is not listed is reserved, so a new one cannot be open by mistake.
    private static final List<String> SHARED = List.of(
            "log-level",
            "log-levels",
            "log-format",
            "max-calls",
            "call-timeout",
            "restart-timeout",
            "drain-timeout",
            "shutdown-timeout",
            "probation");

    private ReservedSettings() {}

    /** Rejects a draft in which the release touches what is reserved. */
    static void keep(Server server, Release release, Draft draft) throws IOException {
        if (release.plugins().containsKey(FleetShare.PLUGIN)) {
            throw refusal("the plugin fleet is each member's own, and comes with Graft");
        }
        for (Source source : draft.content().sources().values()) {
            if (source.slot().fleet() && source.slot().pid().equals(FleetShare.PLUGIN)) {
                throw refusal(source.path() + " is each member's own, since a mistake in it would cut all of them off");
            } else if (source.slot().fleet() && source.slot().pid().equals(ServerSettings.PID)) {
                // The file is read by itself, since it may be for a profile that only a later start makes active.
                for (Node.Entry entry : entries(source, draft, server)) {
                    if (isReserved(ServerSettings.PID, entry.key())) {
                        throw refusal("%s: \"%s\" is each member's own; the fleet can set %s"
                                .formatted(entry.origin(), entry.key(), String.join(", ", SHARED)));
                    }
                }
            }
        }
        Settings before = server.live().routes().settings();
        Settings after = draft.settings(before, Map.of());
        for (String pid : List.of(FleetShare.PLUGIN, ServerSettings.PID)) {
            if (after.of(pid).problems().isEmpty() && !reserved(before, pid).equals(reserved(after, pid))) {
                throw refusal("it would change this member's own settings of " + pid + ", through a ${ref:} in them");
            }
        }
    }

    private static List<Node.Entry> entries(Source source, Draft draft, Server server) throws IOException {
        try {
            return source.parse(draft.blobs().read(source), server.home().config())
                    .root()
                    .entries();
        } catch (SettingsException e) {
            throw refusal(String.valueOf(e.getMessage()));
        }
    }

    private static Map<String, Object> reserved(Settings settings, String pid) {
        return settings.of(pid).supplied().orElse(Map.of()).values().stream()
                .filter(setting -> isReserved(pid, setting.key()))
                .collect(toMap(Setting::key, Setting::value));
    }

    private static boolean isReserved(String pid, String key) {
        String first = Keys.normal(key.split("\\.", 2)[0]);
        return pid.equals(FleetShare.PLUGIN)
                || SHARED.stream().map(Keys::normal).noneMatch(first::equals);
    }

    private static Rejection refusal(String text) {
        return new Rejection(Fault.of(text));
    }
}
