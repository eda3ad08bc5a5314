package dev.graft.runtime.watch;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.health.Health;
import dev.graft.runtime.pipeline.Live;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.runtime.revision.Blobs;
import dev.graft.runtime.revision.Content;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Plugin;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.revision.Rejections;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.revision.Watched;
import dev.graft.settings.layers.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the config and plugins folders, and proposes what changes in them. */
public final class Watcher {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final Duration QUIET = Duration.ofMillis(20);
    private static final Duration LONGEST_BURST = Duration.ofMillis(500);
    private static final Duration RESCAN = Duration.ofSeconds(5);
    private static final Duration RESCAN_A_FILE = Duration.ofMillis(30);
    private static final Duration LONGEST_SCAN = Duration.ofMinutes(1);
    private static final int MOST_LISTED = 10;

    private final Pipeline pipeline;
    private final Events events;
    private final Scanner scanner;
    private final Ripeness ripeness;
    private final Sorter sorter;
    private final Health health;
    private final boolean safe;
    private volatile List<Rejected> rejected = List.of();
    private volatile SortedSet<String> ignored = new TreeSet<>();
    private volatile List<String> problems = List.of();
    private volatile OptionalLong scanningSince = OptionalLong.empty();
    private volatile boolean closed;
    private long lastWhole;
    private Duration rescan = RESCAN;
    private Duration pause = Duration.ZERO;

    /** Files that differ from what is live because they were rejected. */
    public record Rejected(String subject, Rejection rejection) {}

    /**
     * Makes a watcher that has not looked yet.
     *
     * @param live whether it will go on watching after the start
     * @param safe whether the server leaves its plugins stopped
     */
    public Watcher(
            Path config,
            Path plugins,
            Pipeline pipeline,
            Blobs blobs,
            Rejections rejections,
            Health health,
            boolean live,
            boolean safe) {
        this.pipeline = pipeline;
        this.health = health;
        this.safe = safe;
        this.events = new Events(live, health);
        this.scanner = new Scanner(config, plugins, events);
        this.ripeness = new Ripeness(config, blobs);
        this.sorter = new Sorter(pipeline, rejections);
    }

    /** Returns the edit that takes in what the folders hold for some PIDs, or fails if the settings cannot be read. */
    public synchronized Proposal.Edit pendingEdit(Set<String> pids) {
        List<Edit> edits = pending(true).stream()
                .filter(edit -> !Collections.disjoint(edit.pids(), pids))
                .toList();
        List<Fault> unread = problems.stream()
                .filter(problem -> problem.startsWith("config/"))
                .map(Fault::of)
                .toList();
        return draft -> {
            if (!unread.isEmpty()) {
                throw new Rejection(unread);
            }
            sorter.together(edits).apply(draft);
        };
    }

    /** Returns the edit that takes in the settings files which wait for one of the plugins, if there are any. */
    public synchronized Optional<Proposal.Edit> waitingOn(Set<String> plugins) {
        List<Edit> edits = sorter.waiting().stream()
                .filter(one -> one.edit().plugins().isEmpty()
                        && one.rejection().faults().stream().allMatch(fault -> plugins.contains(fault.plugin())))
                .map(Sorter.Waiting::edit)
                .toList();
        return edits.isEmpty() ? Optional.empty() : Optional.of(sorter.together(edits));
    }

    /** Returns the edit that takes in the rejected jars which wait for the settings of one of the PIDs. */
    public synchronized Proposal.Edit waitingFor(Set<String> pids) {
        return sorter.together(sorter.waiting().stream()
                .filter(one -> one.edit().pids().isEmpty() && one.dependsOn(Set.of(), pids))
                .map(Sorter.Waiting::edit)
                .toList());
    }

    /**
     * Starts the stored revision with the edits made since. If they cannot all go live, it starts as it was stored,
     * and they are sorted like any others.
     */
    public synchronized void boot() {
        List<Edit> pending = pending(true);
        Content stored = pipeline.live().revision().content();
        List<Edit> sound = sorter.holdFor(
                stored.stopped(),
                pending.stream().filter(edit -> edit.faults().isEmpty()).toList());
        sorter.suspecting(pending, () -> {
            if (sound.isEmpty() || stored.plugins().isEmpty() || !startWith(sound)) {
                pipeline.propose(Proposal.start());
            }
        });
        pipeline.listen(outcome -> {
            sorter.changed(outcome);
            if (!rejected.isEmpty() || !outcome.pids().isEmpty()) {
                events.stir();
            }
        });
        reload();
    }

    private boolean startWith(List<Edit> edits) {
        try {
            pipeline.propose(new Proposal(Sorter.ORIGIN, Proposal.Mode.STRICT, sorter.together(edits)));
            return true;
        } catch (Rejection e) {
            return false;
        }
    }

    public void start() {
        health.repeat("the watcher", () -> {
            Duration wait = pause;
            // If this round fails, the next one comes at once, and looks at everything.
            pause = Duration.ZERO;
            boolean stirred = events.await(wait);
            boolean timedOut = !stirred;
            long start = System.nanoTime();
            while (stirred && System.nanoTime() - start < LONGEST_BURST.toNanos()) {
                stirred = events.await(QUIET);
            }
            pause = round(timedOut, stirred);
            return !closed;
        });
    }

    /** Proposes the edits that are ripe, and returns when to look again. */
    private synchronized Duration round(boolean timedOut, boolean restless) {
        if (closed) {
            return Duration.ZERO;
        } else if (timedOut && System.nanoTime() - lastWhole >= RESCAN.toNanos()) {
            sorter.forgetShortages();
        }
        List<Edit> fresh = sorter.fresh(pending(timedOut || System.nanoTime() - lastWhole > rescan.toNanos()), false);
        if (closed || (events.isStirred() && !restless)) {
            return Duration.ZERO;
        }
        ripeness.retain(fresh);
        Duration next = rescan;
        Set<Edit> ripe = new LinkedHashSet<>();
        for (Edit edit : fresh) {
            Duration remaining =
                    ripeness.remaining(edit, pipeline.live().revision().watched());
            if (remaining.isNegative() || remaining.isZero()) {
                ripe.add(edit);
            } else if (remaining.compareTo(next) < 0) {
                next = remaining;
            }
        }
        // A file that may be half saved is not live either, and its new plugin must not start without it.
        sorter.suspecting(
                fresh.stream().filter(edit -> !ripe.contains(edit)).toList(), () -> settle(List.copyOf(ripe)));
        return next;
    }

    /** Proposes all that differs now, and returns when each edit is live or rejected. */
    public synchronized void reload() {
        List<Edit> fresh = sorter.fresh(pending(true), true);
        settle(safe ? sorter.holdFor(pipeline.live().routes().idle(), fresh) : fresh);
    }

    private void settle(List<Edit> edits) {
        sorter.settle(edits);
        List<Sorter.Waiting> waiting = sorter.waiting();
        waiting.stream()
                .flatMap(Sorter.Waiting::files)
                .forEach(files -> files.keySet().forEach(events::watchEntry));
        rejected = waiting.stream()
                .map(one -> new Rejected(one.edit().subject(), one.rejection()))
                .toList();
    }

    private List<Edit> pending(boolean whole) {
        lastWhole = whole ? System.nanoTime() : lastWhole;
        Live live = pipeline.live();
        Settings settings = live.routes().settings();
        settings.pids().forEach(pid -> settings.of(pid).files().keySet().forEach(events::watchEntry));
        Scanner.Scan scan;
        scanningSince = OptionalLong.of(System.nanoTime());
        try {
            scan = scanner.scan(live.revision().watched(), whole);
        } finally {
            scanningSince = OptionalLong.empty();
        }
        rescan = Collections.max(
                List.of(RESCAN, RESCAN_A_FILE.multipliedBy(scan.files().size())));
        List<String> news =
                scan.ignored().stream().filter(path -> !ignored.contains(path)).toList();
        if (!news.isEmpty()) {
            LOG.info(
                    "ignored, as neither settings nor jars: {}{}",
                    news.stream().limit(MOST_LISTED).collect(joining(", ")),
                    news.size() > MOST_LISTED ? " and " + (news.size() - MOST_LISTED) + " more" : "");
        }
        ignored = new TreeSet<>(scan.ignored());
        scan.problems().stream().filter(problem -> !problems.contains(problem)).forEach(LOG::warn);
        problems = List.copyOf(scan.problems());
        return Edits.between(live.revision().watched(), scan, settings);
    }

    public List<Rejected> rejected() {
        return rejected;
    }

    /** Returns which folders cannot be read, and why. */
    public List<String> problems() {
        // A network file system can hang without failing.
        return scanningSince.stream().anyMatch(since -> System.nanoTime() - since > LONGEST_SCAN.toNanos())
                ? List.of("the watched folders have not answered for a minute, so edits in them are not seen")
                : problems;
    }

    public SortedSet<String> ignored() {
        return ignored;
    }

    /** Returns the jars that a higher version of the same plugin supersedes. */
    public static List<Watched> superseded(Revision revision) {
        Map<String, Plugin> winners = Edit.winners(revision.watched().values());
        return revision.watched().values().stream()
                .filter(file -> file.plugin() != null
                        && !file.plugin().equals(winners.get(file.plugin().id())))
                .toList();
    }

    /** Returns the files that a verb has overruled until they next change. */
    public static List<String> overruled(Revision revision) {
        Content content = revision.content();
        List<Watched> superseded = superseded(revision);
        return revision.watched().values().stream()
                .filter(file -> file.plugin() != null
                        ? !superseded.contains(file)
                                && !file.plugin()
                                        .equals(content.plugins()
                                                .get(file.plugin().id()))
                        : Scanner.slot(file.path())
                                .map(content.sources()::get)
                                .filter(source -> source.sha().equals(file.sha()))
                                .isEmpty())
                .map(Watched::path)
                .sorted()
                .toList();
    }

    public void close() {
        closed = true;
        events.stir();
        events.close();
    }
}
