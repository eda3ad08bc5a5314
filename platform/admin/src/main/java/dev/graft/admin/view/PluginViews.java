package dev.graft.admin.view;

import static java.util.Objects.requireNonNull;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Live;
import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.Server;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Keys;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Plugin;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.Version;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;

/** The verbs that show plugins. */
public final class PluginViews {
    private PluginViews() {}

    record Named(
            @Positional @Help("The plugin's symbolic name; for a library also NAME@VERSION.")
            String name) {}

    public static Plugin find(Content content, String name) {
        if (content.plugins().containsKey(name)) {
            return requireNonNull(content.plugins().get(name));
        }
        List<Plugin> found = content.plugins().values().stream()
                .filter(plugin -> plugin.name().equals(name))
                .toList();
        if (found.size() > 1) {
            throw CallFailure.misuse("\"" + name + "\" names several; choose from "
                    + Text.plain(found.stream().map(Plugin::id).toList()));
        }
        return found.stream()
                .findFirst()
                .orElseThrow(() ->
                        CallFailure.unknown("plugin", name, content.plugins().keySet()));
    }

    private static String state(Live live, Plugin plugin) {
        PluginVersion instance = live.instances().get(plugin.id());
        if (instance == null || live.failed().containsKey(plugin.id())) {
            return "failed";
        }
        return plugin.library() ? "library" : instance.bundle().getState() == Bundle.ACTIVE ? "active" : "stopped";
    }

    private static String cause(Live live, Plugin plugin) {
        Fault fault = live.failed().get(plugin.id());
        return fault == null ? "" : fault.text();
    }

    private static List<String> names(PluginVersion.Services services, Service.Kind kind) {
        return services.offers().stream()
                .filter(offer -> offer.kind() == kind)
                .map(Service::name)
                .sorted()
                .toList();
    }

    private static List<String> labels(Stream<Plugin> plugins) {
        return plugins.map(Plugin::toString).sorted().toList();
    }

    private static List<String> serviceTypes(Bundle bundle) {
        ServiceReference<?>[] services =
                bundle.getState() == Bundle.UNINSTALLED ? null : bundle.getRegisteredServices();
        return Stream.ofNullable(services)
                .flatMap(Stream::of)
                .flatMap(service -> Stream.of((String[]) service.getProperty(Constants.OBJECTCLASS)))
                .distinct()
                .sorted()
                .toList();
    }

    @Name("plugin list")
    @Help("Lists the plugins, with versions that are draining or superseded.")
    public record ListPlugins(Server server) implements Command<None> {
        record Row(String name, Version version, String state, String sha256, String note, List<String> uses) {
            Row(Plugin plugin, String state, String note, List<String> uses) {
                this(plugin.name(), plugin.version(), state, plugin.sha(), note, uses);
            }
        }

        @Override
        public void run(None none, Call call) {
            Live live = server.live();
            List<Row> rows = new ArrayList<>();
            live.revision()
                    .content()
                    .plugins()
                    .values()
                    .forEach(plugin ->
                            rows.add(new Row(plugin, state(live, plugin), cause(live, plugin), uses(live, plugin))));
            server.health()
                    .draining()
                    .forEach(old ->
                            rows.add(new Row(old.plugin(), "draining", "running calls: " + old.calls(), List.of())));
            live.revision()
                    .superseded()
                    .forEach(file ->
                            rows.add(new Row(requireNonNull(file.plugin()), "superseded", file.path(), List.of())));
            server.health()
                    .unrecorded()
                    .forEach(one -> rows.add(new Row(
                            String.valueOf(one.bundle().getSymbolicName()),
                            one.bundle().getVersion(),
                            "unrecorded",
                            "",
                            one.reason(),
                            List.of())));
            rows.sort(Comparator.comparing(Row::name));
            Text.table(
                    call,
                    rows,
                    "PLUGIN,VERSION,STATE,NOTE",
                    row -> List.of(
                            row.name(),
                            row.version(),
                            row.state(),
                            row.note().lines().findFirst().orElse("")));
        }

        private List<String> uses(Live live, Plugin plugin) {
            PluginVersion instance = live.instances().get(plugin.id());
            return instance == null ? List.of() : labels(instance.uses().stream());
        }
    }

    @Name("plugin show")
    @Help("Shows what a plugin offers and uses.")
    public record Show(Server server) implements Command<Named> {
        @Override
        public void run(Named options, Call call) {
            Live live = server.live();
            Plugin plugin = find(live.revision().content(), options.name());
            Map<String, Object> facts = new LinkedHashMap<>();
            facts.put("name", plugin.name());
            facts.put("version", plugin.version());
            facts.put("state", state(live, plugin));
            facts.put("cause", cause(live, plugin));
            facts.put("sha256", plugin.sha());
            PluginVersion instance = live.instances().get(plugin.id());
            if (instance != null) {
                PluginVersion.Services services = instance.services();
                facts.put("swap", instance.mustRestart() ? "restart" : "overlap");
                facts.put("commands", names(services, Service.Kind.COMMAND));
                facts.put("strategies", names(services, Service.Kind.STRATEGY));
                facts.put("consumers", names(services, Service.Kind.CONSUMER));
                facts.put("pids", new TreeSet<>(services.untyped()));
                facts.put("inactive", services.inactiveComponents());
                facts.put(
                        "exports",
                        instance
                                .bundle()
                                .adapt(BundleRevision.class)
                                .getDeclaredCapabilities(BundleRevision.PACKAGE_NAMESPACE)
                                .stream()
                                .map(BundleCapability::getAttributes)
                                .map(export -> export.get(BundleRevision.PACKAGE_NAMESPACE) + " "
                                        + export.get(Constants.VERSION_ATTRIBUTE))
                                .toList());
                facts.put("services", serviceTypes(instance.bundle()));
                facts.put("broughtBy", live.revision().content().broughtBy().getOrDefault(plugin.id(), Set.of()));
                facts.put("uses", labels(instance.uses().stream()));
                facts.put(
                        "usedBy",
                        labels(live.instances().values().stream()
                                .filter(other -> other.uses().contains(plugin))
                                .map(PluginVersion::plugin)));
            }
            call.result(facts);
            facts.forEach((fact, value) -> {
                if (!Text.plain(value).isEmpty()) {
                    call.out().printf("%-11s %s%n", Keys.of(fact).replace('-', ' '), Text.plain(value));
                }
            });
        }
    }
}
