package dev.graft.admin.view;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Routes;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.json.Json;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Flat;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Schema;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Write;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;

/** The verbs that show settings. Every value goes through {@link Secrets#shown}. */
public final class ConfigViews {
    private ConfigViews() {}

    record Selection(@Positional String pid, @Positional Optional<String> key) {}

    private static SortedSet<String> pids(Routes routes) {
        SortedSet<String> pids = routes.readPids();
        pids.addAll(routes.settings().pids());
        return pids;
    }

    private static Routes routesWith(Server server, String pid) {
        Routes routes = server.live().routes();
        if (!pids(routes).contains(pid)) {
            throw CallFailure.unknown("PID", pid, pids(routes));
        }
        return routes;
    }

    /** Returns each key as the records read it, defaults included, and then those that no record reads. */
    private static List<Setting> settings(Routes routes, Selection selection) {
        String pid = selection.pid();
        Effective effective = routes.settings().of(pid);
        Map<String, Setting> all = new LinkedHashMap<>();
        routes.readers(pid)
                .forEach(service -> service.bound()
                        .report()
                        .settings()
                        .forEach(one -> all.putIfAbsent(Keys.normal(one.key()), one)));
        if (routes.readers(pid).isEmpty() || !routes.untyped(pid).isEmpty()) {
            Set<String> typed = Set.copyOf(all.keySet());
            effective.flat().values().stream()
                    .filter(one -> !typed.contains(Keys.normal(one.key())))
                    .forEach(one -> all.put(one.key(), one));
        }
        if (selection.key().isEmpty()) {
            return List.copyOf(all.values());
        }
        String key = selection.key().get();
        List<Setting> found = all.values().stream()
                .filter(one -> (Keys.normal(one.key()) + ".").startsWith(Keys.normal(key) + "."))
                .toList();
        Setting flat = effective.find(key);
        if (found.isEmpty() && flat == null) {
            throw CallFailure.unknown(
                    "key", key, all.values().stream().map(Setting::key).toList());
        }
        return found.isEmpty() ? List.of(flat) : found;
    }

    static Map<String, Object> shown(Server server, String pid, List<Mapping> layers) {
        Map<String, Object> values = new LinkedHashMap<>();
        Flat.of(layers, new ArrayList<>(), new ArrayList<>())
                .forEach((key, setting) -> values.put(key, server.secrets().shown(pid, setting)));
        return values;
    }

    @Name("config list")
    @Help("Lists the PIDs that have settings or that a plugin reads.")
    public record ListPids(Server server) implements Command<None> {
        /** @param profiles what each profile would set in a call that names it */
        record PidRow(
                String pid, int keys, boolean used, List<String> sources, Map<String, Map<String, Object>> profiles) {}

        @Override
        public void run(None none, Call call) {
            Routes routes = server.live().routes();
            Set<String> known = routes.settings().knownProfiles();
            List<PidRow> rows = pids(routes).stream()
                    .filter(pid -> !routes.isUnusedReading(pid))
                    .map(pid -> new PidRow(
                            pid,
                            routes.settings().of(pid).flat().size(),
                            routes.isRead(pid),
                            routes.settings().of(pid).layers().stream()
                                    .map(layer -> layer.origin().source())
                                    .toList(),
                            profiles(routes.settings(), pid, known)))
                    .toList();
            Text.table(
                    call,
                    rows,
                    "PID,KEYS,USED,SOURCES",
                    row -> List.of(row.pid(), row.keys(), row.used() ? "yes" : "no", row.sources()));
        }

        private Map<String, Map<String, Object>> profiles(Settings settings, String pid, Set<String> known) {
            Map<String, Map<String, Object>> profiles = new LinkedHashMap<>();
            for (String profile : known) {
                try {
                    profiles.put(profile, shown(server, pid, settings.profiles(pid, List.of(profile))));
                } catch (SettingsException meantForAnotherMachine) {
                    profiles.put(profile, Map.of());
                }
            }
            profiles.values().removeIf(Map::isEmpty);
            return profiles;
        }
    }

    @Name("config get")
    @Help("Prints what Config Admin holds for a PID, or the value of one key, be it a default.")
    public record Get(Server server) implements Command<Selection> {
        @Override
        public void run(Selection selection, Call call) {
            String pid = selection.pid();
            Routes routes = routesWith(server, pid);
            List<Setting> settings = selection.key().isEmpty()
                    ? List.copyOf(routes.settings().of(pid).flat().values())
                    : settings(routes, selection);
            Optional<Setting> one = selection
                    .key()
                    .flatMap(key -> settings.stream()
                            .filter(setting -> Keys.normal(setting.key()).equals(Keys.normal(key)))
                            .findFirst());
            if (one.isPresent()) {
                Object value = server.secrets().shown(pid, one.get());
                call.result(value);
                (value instanceof List<?> items ? items : List.of(value)).forEach(call.out()::println);
                return;
            }
            Map<String, Object> values = new LinkedHashMap<>();
            settings.forEach(
                    setting -> values.put(setting.key(), server.secrets().shown(pid, setting)));
            call.result(values);
            values.forEach((key, value) -> call.out().println(Text.plain(key) + " = " + Text.plain(value)));
        }
    }

    @Name("config explain")
    @Help("Shows each key's value, where it comes from, and what it overrides.")
    public record Explain(Server server) implements Command<Selection> {
        /** @param writer the bundle that wrote the value, if one did and is known */
        record Explained(String key, Object value, String source, int line, String writer, List<Explained> overrides) {
            String where() {
                return line == 0 ? source : source + ", line " + line;
            }
        }

        @Override
        public void run(Selection selection, Call call) {
            List<Explained> rows = settings(routesWith(server, selection.pid()), selection).stream()
                    .map(setting -> row(selection.pid(), setting))
                    .toList();
            call.result(rows);
            for (Explained row : rows) {
                call.out()
                        .println(Text.plain(row.key()) + " = " + Text.plain(row.value()) + "  (" + row.where() + ")"
                                + (row.writer().isEmpty() ? "" : " written by " + Text.plain(row.writer())));
                row.overrides()
                        .forEach(lower -> call.out()
                                .println("  overrides " + Text.plain(lower.value()) + "  (" + lower.where() + ")"));
            }
        }

        private Explained row(String pid, Setting setting) {
            return new Explained(
                    setting.key(),
                    server.secrets().shown(pid, setting),
                    setting.origin().source(),
                    setting.origin().line(),
                    setting.origin().source().equals(Assignment.WRITTEN) ? writer(pid, setting.key()) : "",
                    setting.overridden().stream().map(lower -> row(pid, lower)).toList());
        }

        private String writer(String pid, String key) {
            return server.configurations().stream()
                    .filter(one -> one.name().equals(pid))
                    .flatMap(one -> one.writes().stream())
                    .filter(write -> write.value().sets(key))
                    .max(Comparator.comparing((Write write) -> write.key().equals(key))
                            .thenComparing(Write::stamp))
                    .map(Write::writer)
                    .orElse("");
        }
    }

    @Name("config schema")
    @Help("Prints the JSON Schema of a PID's settings, for editors.")
    public record PrintSchema(Server server) implements Command<PrintSchema.Options> {
        record Options(@Positional String pid) {}

        @Override
        public void run(Options options, Call call) {
            Routes routes = routesWith(server, options.pid());
            List<Shape.Group> records = routes.readers(options.pid()).stream()
                    .map(service -> service.offer().parameters())
                    .toList();
            if (records.isEmpty()) {
                throw new CommandException("no command or config consumer declares the settings of " + options.pid());
            }
            Map<String, Object> schema = Schema.of(
                    options.pid(),
                    records,
                    routes.strategies(),
                    routes.translator(VerbCall.of(call).languages()));
            call.result(schema);
            call.out().println(Json.pretty(schema));
        }
    }
}
