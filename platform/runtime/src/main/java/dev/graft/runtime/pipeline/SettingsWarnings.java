package dev.graft.runtime.pipeline;

import dev.graft.runtime.routing.Aliases;
import dev.graft.runtime.routing.MetatypeCheck;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/** What is doubtful about settings that are not wrong. */
public final class SettingsWarnings {
    static final String UNUSED = "no running plugin uses the PID";

    private SettingsWarnings() {}

    /** Returns the warnings about some PIDs. {@code binding} gives the location that one is bound to, if it is. */
    public static List<String> of(
            RoutingTable routes,
            Set<String> pids,
            MetatypeCheck metatypes,
            Function<String, Optional<String>> binding) {
        List<Problem> warnings = new ArrayList<>();
        if (pids.contains(Aliases.PID)) {
            warnings.addAll(routes.idleAliases());
            routes.settings()
                    .of(Aliases.PID)
                    .flat()
                    .forEach((name, line) -> Stream.ofNullable(routes.commands().get(name))
                            .flatMap(alias -> alias.warnings().stream())
                            .filter(warning -> warning.origin().equals(line.origin()))
                            .forEach(warnings::add));
        }
        for (String pid : new TreeSet<>(pids)) {
            Effective effective = routes.settings().of(pid);
            warnings.addAll(effective.warnings());
            routes.readers(pid).forEach(reading -> warnings.addAll(reading.warnings()));
            if (routes.readers(pid).isEmpty()) {
                routes.untyped(pid).forEach(instance -> warnings.addAll(metatypes.doubts(instance, pid, effective)));
            }
            if (effective.supplied().isEmpty() || effective.layers().isEmpty()) {
                continue;
            }
            binding.apply(pid)
                    .ifPresent(location -> routes.untyped(pid).stream()
                            .filter(reader -> !reader.bundle().getLocation().equals(location))
                            .forEach(reader -> warnings.add(new Problem(
                                    effective.layers().get(0).origin().at(0),
                                    "%s does not get %s, since a bundle has bound that to the location %s"
                                            .formatted(reader, pid, location)))));
            if (!routes.isRead(pid) && !routes.isUnusedReading(pid) && !isReferred(routes.settings(), pid)) {
                String hint = Keys.hint(Keys.declared(pid), routes.readPids());
                warnings.add(new Problem(effective.layers().get(0).origin().at(0), UNUSED + " \"" + pid + "\"" + hint));
            }
        }
        return warnings.stream()
                .map(warning -> metatypes.secrets().scrub(warning.toString()))
                .distinct()
                .toList();
    }

    /** Names the active profiles that have no files. The first is the operating system's, which nobody has asked for. */
    public static List<String> ofProfiles(Settings settings) {
        Set<String> known = settings.knownProfiles();
        return settings.activeProfiles().stream()
                .skip(1)
                .filter(profile -> !known.contains(profile))
                .map(profile -> "the active profile \"" + profile + "\" has no settings" + Keys.hint(profile, known))
                .toList();
    }

    private static boolean isReferred(Settings settings, String pid) {
        return settings.pids().stream()
                .anyMatch(other ->
                        !other.equals(pid) && settings.of(other).refers().contains(pid));
    }
}
