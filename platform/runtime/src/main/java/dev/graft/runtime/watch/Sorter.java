package dev.graft.runtime.watch;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.pipeline.Outcome;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.runtime.pipeline.ServerSettings;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.revision.Rejections;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets as many edits live as can be: together if they can, and apart when one is at fault. A rejected edit waits
 * until it changes, or something that its fault depends on does.
 */
final class Sorter {
    static final String ORIGIN = "files";

    private final Pipeline pipeline;
    private final Rejections rejections;
    private final Map<String, Waiting> waiting = new LinkedHashMap<>();
    private final Map<String, Object> reported = new HashMap<>();
    private final Queue<Outcome> changes = new ConcurrentLinkedQueue<>();

    record Waiting(Edit edit, Rejection rejection) {
        boolean dependsOn(Set<String> plugins, Set<String> pids) {
            // Another version of the same plugin cannot mend a jar.
            Set<String> others =
                    plugins.stream().filter(id -> !edit.plugins().contains(id)).collect(toSet());
            return rejection.faults().stream().anyMatch(fault -> fault.dependsOn(others, pids));
        }

        boolean dependsOn(Edit other) {
            return dependsOn(other.plugins(), other.pids());
        }

        Stream<Map<Path, Optional<String>>> files() {
            return rejection.faults().stream().map(Fault::files);
        }
    }

    Sorter(Pipeline pipeline, Rejections rejections) {
        this.pipeline = pipeline;
        this.rejections = rejections;
    }

    /** Notes a change that has gone live, from any thread. */
    void changed(Outcome outcome) {
        changes.add(outcome);
    }

    List<Waiting> waiting() {
        return List.copyOf(waiting.values());
    }

    /**
     * Returns those of the pending edits that are not waiting as they are.
     *
     * @param again whether to include those that were rejected by circumstance, such as a full disk or an untrusted key
     */
    List<Edit> fresh(List<Edit> pending, boolean again) {
        Map<String, Object> prints = pending.stream().collect(Collectors.toMap(Edit::key, Edit::print));
        reported.keySet().retainAll(prints.keySet());
        waiting.values()
                .removeIf(one ->
                        !one.edit().print().equals(prints.get(one.edit().key()))
                                || one.files()
                                        .anyMatch(files ->
                                                !Edits.contents(files.keySet()).equals(files))
                                || (again
                                        && one.rejection().faults().stream()
                                                .allMatch(
                                                        fault -> fault.plugin().isEmpty()
                                                                || fault.pids().contains(ServerSettings.PID))));
        return pending.stream().filter(edit -> !waiting.containsKey(edit.key())).toList();
    }

    void settle(List<Edit> fresh) {
        fresh.stream()
                .filter(edit -> !edit.faults().isEmpty())
                .forEach(edit -> waiting.put(edit.key(), new Waiting(edit, new Rejection(edit.faults()))));
        List<Edit> woken = woken();
        attempt(fresh.stream().filter(edit -> edit.faults().isEmpty()).toList());
        woken = woken.stream().filter(edit -> waiting.containsKey(edit.key())).toList();
        do {
            attempt(woken);
            woken = woken();
        } while (!woken.isEmpty());
        waiting.forEach((key, one) -> {
            List<Object> news = List.of(one.edit().print(), one.rejection().reason());
            if (!news.equals(reported.put(key, news))) {
                rejections.add(
                        ORIGIN,
                        one.edit().subject(),
                        one.rejection(),
                        pipeline.live().revision().number());
            }
        });
    }

    private List<Edit> woken() {
        Set<String> plugins = new HashSet<>();
        Set<String> pids = new HashSet<>();
        for (Outcome outcome = changes.poll(); outcome != null; outcome = changes.poll()) {
            plugins.addAll(outcome.plugins());
            pids.addAll(outcome.pids());
        }
        return waiting.values().stream()
                .filter(one -> one.dependsOn(plugins, pids) && !isUnjudged(one))
                .map(Waiting::edit)
                .toList();
    }

    /** A file must not pass merely because the plugin that refused it is stopped or gone for now. */
    private boolean isUnjudged(Waiting one) {
        Set<String> running = pipeline.live()
                .running()
                .map(instance -> instance.plugin().id())
                .collect(toSet());
        return one.edit().plugins().isEmpty()
                && one.rejection().faults().stream()
                        .map(Fault::plugin)
                        .noneMatch(id -> id.isEmpty() || id.equals("graft") || running.contains(id));
    }

    private void attempt(List<Edit> group) {
        Rejection rejection = group.isEmpty() ? null : propose(group);
        if (rejection == null) {
            return;
        }
        List<Edit> blamed =
                group.stream().filter(edit -> edit.isBlamed(rejection)).toList();
        List<Edit> suspects = blamed.isEmpty() ? group : blamed;
        attempt(group.stream().filter(edit -> !suspects.contains(edit)).toList());
        if (suspects.size() == 1) {
            pair(new Waiting(suspects.get(0), rejection));
        } else {
            // Jars go first: a plugin on its defaults is better than a file that keeps its plugin out.
            suspects.stream()
                    .sorted(Comparator.comparing(edit -> edit.plugins().isEmpty()))
                    .forEach(edit -> attempt(List.of(edit)));
        }
    }

    /** Tries a rejected edit with the waiting ones that it needs and that need it, and lets it wait if that fails. */
    private void pair(Waiting rejected) {
        Edit edit = rejected.edit();
        waiting.remove(edit.key());
        List<Edit> partners = new ArrayList<>(waiting.values().stream()
                .filter(other -> other.dependsOn(edit) && rejected.dependsOn(other.edit()))
                .map(Waiting::edit)
                .toList());
        while (!partners.isEmpty()) {
            Rejection rejection =
                    propose(Stream.concat(partners.stream(), Stream.of(edit)).toList());
            if (rejection == null) {
                return;
            }
            if (!partners.removeIf(partner -> partner.isBlamed(rejection))) {
                break;
            }
        }
        waiting.put(edit.key(), rejected);
    }

    private @Nullable Rejection propose(List<Edit> group) {
        try {
            pipeline.propose(new Proposal(ORIGIN, Proposal.Mode.STRICT, together(group)));
            group.forEach(edit -> waiting.remove(edit.key()));
            return null;
        } catch (Rejection e) {
            return e;
        }
    }

    static Proposal.Edit together(List<Edit> group) {
        return draft -> {
            for (Edit edit : group) {
                edit.apply(draft);
            }
        };
    }
}
