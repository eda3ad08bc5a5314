package dev.graft.admin.fetch;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;

/** Puts fetched jars in the place of their other versions, so that whatever runs on those moves to them. */
public record Upgrade(Server server, FetchedFiles fetched, List<FetchedJar> jars, Consumer<String> warn)
        implements Proposal.Edit {
    public static Upgrade of(Server server, FetchedFiles fetched, Consumer<String> warn) throws IOException {
        return new Upgrade(server, fetched, fetched.jars(), warn);
    }

    @Override
    public void apply(Draft draft) throws IOException {
        for (InputFile input : fetched.local().inputs()) {
            input.store(draft);
        }
        for (FetchedJar jar : jars) {
            for (Plugin old : replacedBy(jar.plugin(), draft)) {
                lostWires(old, jar, draft)
                        .filter(wire -> !wire.getRequirement()
                                .getDirectives()
                                .getOrDefault(Constants.RESOLUTION_DIRECTIVE, "mandatory")
                                .equals("mandatory"))
                        .forEach(
                                wire -> warn.accept("%s cannot move to %s, and goes on without it, since it asks for %s"
                                        .formatted(
                                                wire.getRequirer().getSymbolicName(),
                                                jar,
                                                Needs.filter(wire.getRequirement()))));
                draft.replace(old.id(), jar.plugin());
            }
            embedders(jar)
                    .forEach(user -> warn.accept("%s cannot move to %s, since it embeds a copy of its own; rebuild it"
                            .formatted(user, jar)));
        }
        for (Dependencies dependencies : fetched.dependencies()) {
            dependencies.addTo(draft, server);
        }
        // A dependency's older version stays for those who cannot do with the new one.
        for (FetchedJar jar : fetched.dependencies().stream()
                .flatMap(one -> one.jars().stream())
                .toList()) {
            if (draft.content().plugins().containsValue(jar.plugin())) {
                sameLine(jar.plugin(), draft).stream()
                        .filter(old -> old.version().compareTo(jar.plugin().version()) < 0
                                && lostWires(old, jar, draft).findAny().isEmpty())
                        .toList()
                        .forEach(old -> draft.replace(old.id(), jar.plugin()));
            }
        }
        Dependencies.collect(draft, server);
    }

    private static List<Plugin> sameLine(Plugin plugin, Draft draft) {
        return versions(plugin, draft)
                .filter(other -> other.version().getMajor() == plugin.version().getMajor())
                .toList();
    }

    private static Stream<Plugin> versions(Plugin plugin, Draft draft) {
        return draft.content().plugins().values().stream()
                .filter(other -> other.name().equals(plugin.name()));
    }

    /** Returns the versions of its own major, or if there is no other, also the nearest one below those. */
    private static List<Plugin> replacedBy(Plugin plugin, Draft draft) {
        List<Plugin> replaced = new ArrayList<>(sameLine(plugin, draft));
        if (replaced.stream().allMatch(plugin::equals)) {
            Comparator<Plugin> byVersion = Comparator.comparing(Plugin::version);
            versions(plugin, draft)
                    .filter(other -> byVersion.compare(other, plugin) < 0)
                    .max(byVersion)
                    .or(() -> versions(plugin, draft).min(byVersion).filter(any -> replaced.isEmpty()))
                    .ifPresent(replaced::add);
        }
        if (replaced.isEmpty()) {
            throw new Rejection(
                    Fault.of("no version of " + plugin.name() + " is installed; graft plugin install adds one"));
        }
        return replaced;
    }

    /** Returns the wires to a version that its successor cannot take over, from the plugins that stay. */
    private Stream<BundleWire> lostWires(Plugin old, FetchedJar successor, Draft draft) {
        Map<String, ? extends PluginVersion> live = server.live().instances();
        Set<Bundle> staying = live.values().stream()
                .filter(user -> draft.content().plugins().containsValue(user.plugin())
                        && !user.plugin().equals(old))
                .map(PluginVersion::bundle)
                .collect(toSet());
        return Stream.ofNullable(live.get(old.id()))
                .flatMap(version -> Stream.ofNullable(version.bundle().adapt(BundleWiring.class)))
                .flatMap(wiring -> wiring.getProvidedWires(null).stream())
                .filter(wire ->
                        staying.contains(wire.getRequirer().getBundle()) && !successor.meets(wire.getRequirement()));
    }

    private Stream<Plugin> embedders(FetchedJar jar) {
        String stem = jar.input().file().getFileName().toString().replaceFirst("(-\\d.*)?\\.jar$", "");
        Pattern copy = Pattern.compile("(^|[,/\\s])" + Pattern.quote(stem) + "(-\\d[^,]*)?\\.jar");
        return server.live().instances().values().stream()
                .filter(user -> copy.matcher(
                                requireNonNullElse(user.bundle().getHeaders("").get(Constants.BUNDLE_CLASSPATH), ""))
                        .find())
                .map(PluginVersion::plugin);
    }
}
