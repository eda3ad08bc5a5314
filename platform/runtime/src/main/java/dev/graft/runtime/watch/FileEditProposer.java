package dev.graft.runtime.watch;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.pipeline.LiveState;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.routing.SmokeCheck;
import dev.graft.settings.layers.Links;
import dev.graft.settings.layers.Source;
import dev.graft.store.journal.Rejections;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets as many edits live as can be: together if they can, and apart when one is at fault. A rejected edit waits
 * until it changes, or something that its fault depends on does.
 */
final class FileEditProposer {
    static final String ORIGIN = "files";
    private static final Pattern SHORTAGE = Pattern.compile("OutOfMemoryError|Too many open files");
    private static final int MOST_RETRIES = 12;

    private final Pipeline pipeline;
    private final Rejections rejections;
    private final Map<String, Waiting> waiting = new LinkedHashMap<>();
    private final Map<String, Object> reported = new HashMap<>();
    private final Map<String, Integer> retries = new HashMap<>();
    private final Deque<List<FileEdit>> suspected = new ArrayDeque<>();
    private Set<String> withheldPids = Set.of();
    private final Queue<Outcome> changes = new ConcurrentLinkedQueue<>();

    record Waiting(FileEdit edit, Rejection rejection) {
        boolean dependsOn(Set<String> plugins, Set<String> pids) {
            // Another version of the same plugin cannot mend a jar.
            Set<String> others =
                    plugins.stream().filter(id -> !edit.plugins().contains(id)).collect(toSet());
            return rejection.faults().stream().anyMatch(fault -> fault.dependsOn(others, pids));
        }

        boolean dependsOn(FileEdit other) {
            return dependsOn(other.plugins(), other.pids());
        }

        Stream<Map<Path, Optional<String>>> files() {
            return rejection.faults().stream().map(Fault::files);
        }
    }

    FileEditProposer(Pipeline pipeline, Rejections rejections) {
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
    List<FileEdit> fresh(List<FileEdit> pending, boolean again) {
        Map<String, Object> fingerprints =
                pending.stream().collect(Collectors.toMap(FileEdit::key, FileEdit::fingerprint));
        reported.keySet().retainAll(fingerprints.keySet());
        retries.keySet().retainAll(fingerprints.keySet());
        List<Waiting> before = waiting();
        waiting.values()
                .removeIf(one -> !one.edit()
                                .fingerprint()
                                .equals(fingerprints.get(one.edit().key()))
                        || one.files()
                                .anyMatch(files -> !FileEdits.contents(files.keySet(), Links.NONE)
                                        .equals(files))
                        || (again && isCircumstantial(one)));
        // Files that were rejected as one are tried again as one.
        Set<Rejection> over = before.stream()
                .filter(one -> !waiting.containsKey(one.edit().key()))
                .map(Waiting::rejection)
                .collect(toSet());
        waiting.values().removeIf(one -> over.contains(one.rejection()));
        return pending.stream().filter(edit -> !waiting.containsKey(edit.key())).toList();
    }

    private boolean isCircumstantial(Waiting one) {
        return one.rejection().faults().stream()
                .allMatch(fault -> fault.plugin().isEmpty()
                        || fault.pids().contains(ServerSettings.PID)
                        || fault.pids().contains(SmokeCheck.PID)
                        || (one.edit().plugins().isEmpty()
                                && pipeline.live().failed().containsKey(fault.plugin())));
    }

    /** Makes the edits fresh again that met a shortage of memory or file descriptors, which passes by itself. */
    void forgetShortages() {
        waiting.values()
                .removeIf(one -> SHORTAGE.matcher(one.rejection().reason()).find()
                        && retries.merge(one.edit().key(), 1, Integer::sum) <= MOST_RETRIES);
    }

    /**
     * Lets the settings files wait that a plugin reads which is not running, and returns the other edits. They may have
     * stood rejected before, and must not pass for want of a judge.
     */
    List<FileEdit> holdFor(Set<String> stoppedPlugins, List<FileEdit> edits) {
        Revision revision = pipeline.live().revision();
        for (FileEdit edit : edits) {
            stoppedPlugins.stream()
                    .filter(id -> edit.plugins().isEmpty() && revision.isReadBy(id, edit.rewrittenPids()))
                    .flatMap(
                            id -> Stream.ofNullable(revision.content().plugins().get(id)))
                    .findFirst()
                    .map(judge -> Fault.of(
                            judge, Set.of(), judge + " must check it, and is stopped; it is tried when that starts"))
                    .ifPresent(fault -> waiting.put(edit.key(), new Waiting(edit, new Rejection(fault))));
        }
        return edits.stream().filter(edit -> !waiting.containsKey(edit.key())).toList();
    }

    /** Runs an action during which no new plugin starts without the files of the edits, though those do not wait yet. */
    void suspecting(List<FileEdit> edits, Runnable action) {
        suspected.push(edits);
        try {
            withhold();
            action.run();
        } finally {
            suspected.pop();
        }
    }

    /** Tells the pipeline which settings files are not live, and returns their PIDs. */
    private Set<String> withhold() {
        Map<Source, String> files = new HashMap<>();
        Stream.concat(
                        suspected.stream().flatMap(List::stream),
                        waiting.values().stream().map(Waiting::edit))
                .forEach(edit -> edit.sources()
                        .forEach(source -> files.put(
                                source, edit.subject() + " is not live, and has no earlier version to fall back on")));
        pipeline.withhold(files);
        return files.keySet().stream().flatMap(source -> source.pids().stream()).collect(toSet());
    }

    /** Starts the plugins that have waited for a rejected file which is gone now. */
    private void release() {
        Set<String> freed = new HashSet<>(withheldPids);
        withheldPids = withhold();
        freed.removeAll(withheldPids);
        LiveState live = pipeline.live();
        if (live.revision().neverRan().stream()
                .flatMap(id -> Stream.ofNullable(live.failed().get(id)))
                .anyMatch(fault -> fault.dependsOn(Set.of(), freed))) {
            pipeline.propose(new Proposal(ORIGIN, Proposal.Mode.TOLERANT, draft -> freed.forEach(draft::reread)));
        }
    }

    void proposeAll(List<FileEdit> fresh) {
        fresh.stream()
                .filter(edit -> !edit.faults().isEmpty())
                .forEach(edit -> waiting.put(edit.key(), new Waiting(edit, new Rejection(edit.faults()))));
        List<FileEdit> affectedByChanges = affectedByChanges();
        attempt(fresh.stream().filter(edit -> edit.faults().isEmpty()).toList());
        affectedByChanges = affectedByChanges.stream()
                .filter(edit -> waiting.containsKey(edit.key()))
                .toList();
        do {
            attempt(affectedByChanges);
            affectedByChanges = affectedByChanges();
        } while (!affectedByChanges.isEmpty());
        release();
        waiting.forEach((key, one) -> {
            List<Object> news =
                    List.of(one.edit().fingerprint(), one.rejection().reason());
            if (!news.equals(reported.put(key, news))) {
                rejections.add(
                        ORIGIN,
                        one.edit().subject(),
                        one.rejection(),
                        pipeline.live().revision().number());
            }
        });
    }

    private List<FileEdit> affectedByChanges() {
        Set<String> plugins = new HashSet<>();
        Set<String> pids = new HashSet<>();
        for (Outcome outcome = changes.poll(); outcome != null; outcome = changes.poll()) {
            plugins.addAll(outcome.plugins());
            pids.addAll(outcome.pids());
        }
        return waiting.values().stream()
                .filter(one -> one.dependsOn(plugins, pids) && !lacksChecker(one))
                .map(Waiting::edit)
                .toList();
    }

    /** A file must not pass merely because the plugin that refused it is stopped or gone for now. */
    private boolean lacksChecker(Waiting one) {
        Set<String> running = new HashSet<>(pipeline.live().failed().keySet());
        pipeline.live()
                .running()
                .forEach(instance -> running.add(instance.plugin().id()));
        return one.edit().plugins().isEmpty()
                && one.rejection().faults().stream()
                        .map(Fault::plugin)
                        .noneMatch(id -> id.isEmpty() || id.equals("graft") || running.contains(id));
    }

    private void attempt(List<FileEdit> group) {
        Rejection rejection = group.isEmpty() ? null : propose(group);
        if (rejection == null) {
            return;
        }
        List<FileEdit> blamed =
                group.stream().filter(edit -> edit.isBlamed(rejection)).toList();
        List<FileEdit> suspects = blamed.isEmpty() ? group : blamed;
        suspecting(suspects, () -> {
            attempt(group.stream().filter(edit -> !suspects.contains(edit)).toList());
            if (suspects.size() == 1) {
                tryWithPartners(new Waiting(suspects.get(0), rejection));
            } else if (hasOwnCheck(suspects, rejection)) {
                suspects.forEach(edit -> waiting.put(edit.key(), new Waiting(edit, rejection)));
            } else {
                // Jars go first, since a file that came before its plugin would pass unchecked.
                suspects.stream()
                        .sorted(Comparator.comparing(edit -> edit.plugins().isEmpty()))
                        .forEach(edit -> attempt(List.of(edit)));
            }
        });
    }

    /** A change to a running plugin must not get past the very check that was saved with it by going live without that. */
    private boolean hasOwnCheck(List<FileEdit> edits, Rejection rejection) {
        return edits.stream().anyMatch(edit -> edit.pids().contains(SmokeCheck.PID))
                && rejection.faults().stream()
                        .allMatch(fault -> fault.pids().contains(SmokeCheck.PID)
                                && pipeline.live().instances().containsKey(fault.plugin()));
    }

    /** Tries a rejected edit with the waiting ones that it needs and that need it, and lets it wait if that fails. */
    private void tryWithPartners(Waiting rejected) {
        FileEdit edit = rejected.edit();
        waiting.remove(edit.key());
        List<FileEdit> partners = new ArrayList<>(waiting.values().stream()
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

    private @Nullable Rejection propose(List<FileEdit> group) {
        try {
            withhold();
            pipeline.propose(new Proposal(ORIGIN, Proposal.Mode.STRICT, together(group)));
            group.forEach(edit -> waiting.remove(edit.key()));
            return null;
        } catch (Rejection e) {
            return e;
        }
    }

    /** A plugin that has failed is tried on its new files, so that they do not take the last good ones' place unchecked. */
    Proposal.Edit together(List<FileEdit> group) {
        return draft -> {
            LiveState live = pipeline.live();
            for (FileEdit edit : group) {
                edit.apply(draft);
                Set<String> pids = edit.rewrittenPids();
                live.failed().forEach((id, fault) -> {
                    if (live.revision().isReadBy(id, pids)
                            || (live.revision().neverRan().contains(id) && fault.dependsOn(Set.of(), pids))) {
                        draft.retry(id);
                    }
                });
            }
        };
    }
}
