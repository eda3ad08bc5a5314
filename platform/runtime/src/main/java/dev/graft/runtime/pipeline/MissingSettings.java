package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plugin.ComponentPids;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Keys;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * The PIDs whose settings exist but cannot be had, so that a plugin which reads one would run on its defaults.
 *
 * @param unusable by PID, why the settings in the revision cannot be used
 * @param rejected by PID, what became of a file of which the revision has no earlier version
 * @param before the live revision, which tells what each plugin has run without
 * @param asked the ids of the plugins that the change has been asked to start
 */
record MissingSettings(Map<String, String> unusable, Map<String, String> rejected, Revision before, Set<String> asked) {
    /** @param files the watched files that are not live, each with the words that say so */
    static MissingSettings of(Settings settings, Draft next, Map<Source, String> files, Revision before) {
        Map<String, String> unusable = new TreeMap<>();
        for (String pid : settings.pids()) {
            settings.of(pid).problems().forEach(problem -> unusable.putIfAbsent(pid, problem.toString()));
        }
        return new MissingSettings(unusable, rejected(settings, next, files), before, next.retried());
    }

    static Map<String, String> rejected(Settings settings, Draft next, Map<Source, String> files) {
        Map<String, String> rejected = new TreeMap<>();
        files.forEach((file, cause) -> {
            String profile = file.slot().profile();
            if (!next.content().sources().containsKey(file.slot())
                    && (profile.isEmpty() || settings.activeProfiles().contains(profile))) {
                file.pids().forEach(pid -> rejected.put(pid, cause));
            }
        });
        return rejected;
    }

    /** Tells whether a plugin has never run, and so not on the defaults either. */
    private boolean isNew(String id) {
        return !before.content().plugins().containsKey(id) || before.neverRan().contains(id);
    }

    /** Returns those of a plugin's PIDs that neither it nor the version before it has read. */
    private Set<String> firstRead(Plugin plugin, Set<String> pids) {
        Set<String> read = before.reads().getOrDefault(plugin.id(), Set.of());
        boolean replaces = !plugin.equals(before.content().plugins().get(plugin.id()));
        return isNew(plugin.id())
                ? pids
                : pids.stream()
                        .filter(pid -> replaces && !pid.equals(plugin.id()) && !read.contains(Keys.declared(pid)))
                        .collect(toSet());
    }

    /** A new plugin that comes unasked for is not at fault for a rejected file: it is installed, and waits for that. */
    boolean mayWait(String id) {
        return isNew(id) && !asked.contains(id);
    }

    /** Judges a plugin that has not started by its name and its components, so that none of those runs for a moment. */
    Optional<Fault> beforeStart(PluginInstance instance) throws IOException {
        if (instance.plugin().library() || (unusable.isEmpty() && rejected.isEmpty())) {
            return Optional.empty();
        }
        Set<String> declared = ComponentPids.of(instance);
        Set<String> likely = new HashSet<>(declared);
        likely.add(instance.plugin().name());
        return fault(instance.plugin(), declared, likely);
    }

    Optional<Fault> afterStart(PluginInstance instance) {
        return fault(
                instance.plugin(),
                instance.services().untyped(),
                instance.services().pids());
    }

    boolean lacks(PluginInstance instance, String pid) {
        return fault(instance.plugin(), Set.of(pid), Set.of(pid)).isPresent();
    }

    /** @param untyped those of its PIDs that it reads without a record; the check refuses a record that is unusable */
    Optional<Fault> fault(Plugin plugin, Set<String> untyped, Set<String> all) {
        return find(plugin, unusable, untyped).or(() -> find(plugin, rejected, firstRead(plugin, all)));
    }

    private static Optional<Fault> find(Plugin plugin, Map<String, String> causes, Set<String> read) {
        return causes.entrySet().stream()
                .filter(cause -> read.contains(cause.getKey()) || read.contains(Keys.declared(cause.getKey())))
                .findFirst()
                .map(cause -> Fault.of(plugin, Set.of(cause.getKey()), plugin + " cannot start: " + cause.getValue()));
    }
}
