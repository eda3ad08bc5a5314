package dev.graft.runtime.routing;

import dev.graft.api.Default;
import dev.graft.api.Range;
import dev.graft.runtime.Schedules;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads the schedules from their settings. */
final class ScheduleCheck {
    final Map<String, Schedule> schedules = new TreeMap<>();
    final List<Problem> problems = new ArrayList<>();
    private final RoutingTable before;
    private final Settings settings;
    private final Aliases lines;

    enum Members {
        ALL,
        ONE
    }

    /** The keys of one section. */
    record Section(
            String run,
            @Range(min = 0.01, max = 1e9) Optional<Duration> every,
            Optional<String> cron,
            Optional<ZoneId> zone,
            @Default("all") Members members) {
        Section {
            if (every.isPresent() == cron.isPresent()) {
                throw new IllegalArgumentException("give either \"every\" or \"cron\"");
            } else if (zone.isPresent() && cron.isEmpty()) {
                throw new IllegalArgumentException("\"zone\" goes only with \"cron\"");
            }
        }
    }

    ScheduleCheck(RoutingTable before, Settings settings, Aliases lines) {
        this.before = before;
        this.settings = settings;
        this.lines = lines;
    }

    /** Reads them all. What is wrong with them is among the faults of the lines. */
    void run(Map<String, BoundService> commands) {
        Map<String, Map<String, Setting>> sections = new TreeMap<>();
        settings.of(Schedules.PID).flat().forEach((key, setting) -> {
            int dot = key.lastIndexOf('.');
            if (dot < 0) {
                refuse(new Problem(setting.origin(), "\"" + key + "\" must stand in a section that names a schedule"));
            } else {
                sections.computeIfAbsent(key.substring(0, dot), absent -> new LinkedHashMap<>())
                        .put(key.substring(dot + 1), setting);
            }
        });
        sections.forEach((name, keys) -> {
            try {
                read(name, keys, commands);
            } catch (SettingsException e) {
                e.problems()
                        .forEach(cause -> refuse(
                                new Problem(cause.origin(), "the schedule \"" + name + "\": " + cause.message())));
            }
        });
    }

    /** What a start has found wrong must not stand in the way of other changes. */
    private void refuse(Problem problem) {
        problems.add(problem);
        if (settings.changed().contains(Schedules.PID)) {
            lines.faults.add(new Fault(problem.toString(), "", Set.of(Schedules.PID), false, Map.of()));
        }
    }

    private void read(String name, Map<String, Setting> keys, Map<String, BoundService> commands) {
        Section section = bind(keys);
        Setting line = keys.entrySet().stream()
                .filter(key -> Keys.normal(key.getKey()).equals("run"))
                .findFirst()
                .orElseThrow()
                .getValue();
        Schedule earlier = before.schedules().get(name);
        Timing timing = earlier != null && !settings.changed().contains(Schedules.PID)
                ? earlier.timing()
                : timing(section, keys);
        lines.read(
                        line,
                        new Aliases.Owner(
                                Schedules.PID, "schedule", name, earlier == null ? null : earlier.service(), true),
                        commands,
                        problems::add)
                .ifPresent(service -> schedules.put(
                        name, new Schedule(RunLine.of(line, ""), service, timing, section.members() == Members.ONE)));
    }

    private static Section bind(Map<String, Setting> keys) {
        Origin first = keys.values().iterator().next().origin();
        List<Node.Entry> entries = new ArrayList<>();
        keys.forEach((key, setting) -> setting.texts()
                .forEach(text -> entries.add(new Node.Entry(key, new Node.Scalar(text, setting.origin())))));
        Bound bound = Binding.of(List.of(new Mapping(entries, first)), type -> List.of(), first.directory())
                .bind(Shapes.of(Section.class, false));
        if (bound.value() instanceof Section section) {
            return section;
        }
        throw new SettingsException(Stream.concat(
                        bound.report().problems().stream()
                                .map(problem ->
                                        problem.origin().line() == 0 ? new Problem(first, problem.message()) : problem),
                        bound.report().missing().stream().map(key -> new Problem(first, "\"" + key + "\" is required")))
                .toList());
    }

    private static Timing timing(Section section, Map<String, Setting> keys) {
        try {
            return section.every()
                    .<Timing>map(Timing.Every::new)
                    .orElseGet(() -> Timing.Cron.of(
                            section.cron().orElseThrow(), section.zone().orElseGet(ZoneId::systemDefault)));
        } catch (RuntimeException e) {
            throw new SettingsException(
                    keys.getOrDefault("cron", keys.values().iterator().next()).origin(),
                    "\"cron\" cannot be used: " + PluginCode.reason(e));
        }
    }
}
