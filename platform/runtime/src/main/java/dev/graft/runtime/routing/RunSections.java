package dev.graft.runtime.routing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Fault;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Reads settings in which each section has a {@code run} line. What is wrong with them is among the faults of the lines. */
final class RunSections {
    final List<Problem> problems = new ArrayList<>();

    private final Settings settings;
    private final Aliases lines;
    private final Map<String, BoundService> commands;

    RunSections(Settings settings, Aliases lines, Map<String, BoundService> commands) {
        this.settings = settings;
        this.lines = lines;
        this.commands = commands;
    }

    /** One section, whose keys have been bound. */
    final class Section {
        private final String pid;
        private final String kind;
        private final String name;
        private final Map<String, Setting> keys = new LinkedHashMap<>();

        private Section(String pid, String kind, String name) {
            this.pid = pid;
            this.kind = kind;
            this.name = name;
        }

        String name() {
            return name;
        }

        boolean mayHaveChanged() {
            return settings.changed().contains(pid);
        }

        /** Returns where a key stands, or else the section. */
        Origin origin(String key) {
            return requireNonNullElse(
                            Effective.find(keys, key), keys.values().iterator().next())
                    .origin();
        }

        RunLine line() {
            return RunLine.of(requireNonNull(Effective.find(keys, "run")), "a " + kind);
        }

        /** Returns the command with the line's arguments, if the two fit. */
        Optional<BoundService> bind(Optional<BoundService> earlier) {
            return lines.read(
                    requireNonNull(Effective.find(keys, "run")),
                    new Aliases.Owner(pid, kind, name, earlier.orElse(null), true),
                    commands,
                    problems::add);
        }

        private <K extends Record> K as(Class<K> type) {
            Origin first = origin("");
            List<Node.Entry> entries = new ArrayList<>();
            keys.forEach((key, setting) -> setting.texts()
                    .forEach(text -> entries.add(new Node.Entry(key, new Node.Scalar(text, setting.origin())))));
            Bound bound = Binding.of(List.of(new Mapping(entries, first)), any -> List.of(), first.directory())
                    .bind(Shapes.of(type, false));
            if (bound.value() != null) {
                return type.cast(bound.value());
            }
            throw new SettingsException(Stream.concat(
                            bound.report().problems().stream()
                                    .map(problem -> problem.origin().line() == 0
                                            ? new Problem(first, problem.message())
                                            : problem),
                            bound.report().missing().stream()
                                    .map(key -> new Problem(first, "\"" + key + "\" is required")))
                    .toList());
        }
    }

    /**
     * Returns by name what the sections of a PID make.
     *
     * @param kind what a section is called in messages
     */
    <K extends Record, T> Map<String, T> read(
            String pid, String kind, Class<K> type, BiFunction<Section, K, Optional<T>> maker) {
        Map<String, Section> sections = new TreeMap<>();
        settings.of(pid).flat().forEach((key, setting) -> {
            int dot = key.lastIndexOf('.');
            if (dot < 0) {
                refuse(
                        pid,
                        new Problem(setting.origin(), "\"" + key + "\" must stand in a section that names a " + kind));
            } else {
                sections.computeIfAbsent(key.substring(0, dot), name -> new Section(pid, kind, name))
                        .keys
                        .put(key.substring(dot + 1), setting);
            }
        });
        Map<String, T> made = new TreeMap<>();
        sections.forEach((name, section) -> {
            try {
                maker.apply(section, section.as(type)).ifPresent(one -> made.put(name, one));
            } catch (SettingsException e) {
                e.problems()
                        .forEach(cause -> refuse(
                                pid,
                                new Problem(cause.origin(), "the " + kind + " \"" + name + "\": " + cause.message())));
            }
        });
        return made;
    }

    /** What a start has found wrong must not stand in the way of other changes. */
    private void refuse(String pid, Problem problem) {
        problems.add(problem);
        if (settings.changed().contains(pid)) {
            lines.faults.add(new Fault(problem.toString(), "", Set.of(pid), false, Map.of()));
        }
    }
}
