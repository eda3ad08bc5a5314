package dev.graft.runtime.watch;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.WatchedFolders;
import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.pipeline.LiveState;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.layers.Links;
import dev.graft.settings.layers.Settings;
import dev.graft.store.disk.Blobs;
import dev.graft.store.journal.Rejections;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.UndoneFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the config and plugins folders, and proposes what changes in them. */
public final class Watcher implements WatchedFolders {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final Duration QUIET = Duration.ofMillis(20);
    private static final Duration LONGEST_BURST = Duration.ofMillis(500);
    private static final Duration RESCAN = Duration.ofSeconds(5);
    private static final Duration RESCAN_A_FILE = Duration.ofMillis(30);
    private static final Duration LONGEST_SCAN = Duration.ofMinutes(1);
    private static final int MOST_LISTED = 10;

    private final Pipeline pipeline;
    private final FileEvents events;
    private final FolderScanner scanner;
    private final Debounce debounce;
    private final FileEditProposer proposer;
    private final ThreadSupervisor supervisor;
    private final StoredLinks storedLinks;
    private final BooleanSupplier together;
    private final boolean safe;
    private volatile List<Rejected> rejected = List.of();
    private volatile SortedSet<String> ignored = new TreeSet<>();
    private volatile List<String> problems = List.of();
    private volatile OptionalLong scanningSince = OptionalLong.empty();
    private volatile boolean closed;
    private Links found = Links.NONE;
    private Map<String, UndoneFile> freed = Map.of();
    private long lastWhole;
    private Duration rescan = RESCAN;
    private Duration pause = Duration.ZERO;

    /**
     * Makes a watcher that has not looked yet.
     * @param together tells whether edits in place, too, go live only as a whole
     * @param live whether it will go on watching after the start
     * @param safe whether the server leaves its plugins stopped
     */
    public Watcher(
            Path config,
            Path plugins,
            Pipeline pipeline,
            Blobs blobs,
            Rejections rejections,
            ThreadSupervisor supervisor,
            StoredLinks storedLinks,
            BooleanSupplier together,
            boolean live,
            boolean safe) {
        this.storedLinks = storedLinks;
        this.together = together;
        this.pipeline = pipeline;
        this.supervisor = supervisor;
        this.safe = safe;
        this.events = new FileEvents(live, supervisor);
        this.scanner = new FolderScanner(config, plugins, events);
        this.debounce = new Debounce(config, blobs);
        this.proposer = new FileEditProposer(pipeline, rejections);
    }

    /** Returns the edit that takes in what the folders hold for some PIDs, or fails if the settings cannot be read. */
    public synchronized Proposal.Edit pendingEdit(Set<String> pids) {
        FolderScanner.Scan scan = scan(true);
        Map<String, UndoneFile> undone = pipeline.live().revision().undone();
        List<FileEdit> edits = apart(scan, pipeline.live()).stream()
                .filter(edit -> !Collections.disjoint(edit.pids(), pids)
                        && UndoneFiles.standing(undone, List.of(edit)).isEmpty())
                .toList();
        List<Fault> unread = problems.stream()
                .filter(problem -> problem.startsWith("config/"))
                .map(Fault::of)
                .toList();
        return draft -> {
            if (!unread.isEmpty()) {
                throw new Rejection(unread);
            }
            proposer.together(edits).apply(draft);
            draft.turn(scan.links());
        };
    }

    @Override
    public synchronized Optional<Proposal.Edit> settingsWaitingFor(Set<String> plugins) {
        List<FileEdit> edits = proposer.waiting().stream()
                .filter(one -> one.edit().plugins().isEmpty()
                        && one.rejection().faults().stream().allMatch(fault -> plugins.contains(fault.plugin())))
                .map(FileEditProposer.Waiting::edit)
                .toList();
        return edits.isEmpty() ? Optional.empty() : Optional.of(proposer.together(edits));
    }

    @Override
    public synchronized Proposal.Edit jarsWaitingFor(Set<String> pids) {
        return proposer.together(proposer.waiting().stream()
                .filter(one -> one.edit().pids().isEmpty() && one.dependsOn(Set.of(), pids))
                .map(FileEditProposer.Waiting::edit)
                .toList());
    }

    /**
     * Starts the stored revision with the edits made since. If they cannot all go live, it starts as it was stored,
     * and they are sorted like any others.
     *
     * @param first what to start on instead, without the edits
     */
    public synchronized void boot(Optional<Proposal> first) {
        List<FileEdit> pending = pending(true);
        Content stored = pipeline.live().revision().content();
        List<FileEdit> sound = proposer.holdFor(
                stored.stopped(),
                pending.stream().filter(edit -> edit.faults().isEmpty()).toList());
        proposer.suspecting(pending, () -> {
            if (first.isPresent()
                    ? !startWith(first.get())
                    : sound.isEmpty()
                            || stored.plugins().isEmpty()
                            || !startWith(new Proposal(
                                    FileEditProposer.ORIGIN, Proposal.Mode.STRICT, proposer.together(sound)))) {
                pipeline.propose(Proposal.start());
            }
        });
        pipeline.listen(outcome -> {
            proposer.changed(outcome);
            if (!rejected.isEmpty()
                    || !outcome.pids().isEmpty()
                    || !pipeline.live().revision().undone().isEmpty()) {
                events.wake();
            }
        });
        reload();
    }

    /** Starts the stored revision alone. A new plugin still does not run without the files that the folders hold for it. */
    public synchronized void bootAsStored() {
        proposer.suspecting(pending(true), () -> pipeline.propose(Proposal.start()));
    }

    private boolean startWith(Proposal proposal) {
        try {
            pipeline.propose(proposal);
            return true;
        } catch (Rejection e) {
            return false;
        }
    }

    public void start() {
        supervisor.repeat("the watcher", () -> {
            Duration wait = pause;
            // If this round fails, the next one comes at once, and looks at everything.
            pause = Duration.ZERO;
            boolean signalled = events.await(wait);
            boolean timedOut = !signalled;
            long start = System.nanoTime();
            while (signalled && System.nanoTime() - start < LONGEST_BURST.toNanos()) {
                signalled = events.await(QUIET);
            }
            pause = round(timedOut, signalled);
            return !closed;
        });
    }

    /** Proposes the edits that are due, and returns when to look again. */
    private synchronized Duration round(boolean timedOut, boolean stillChanging) {
        if (closed) {
            return Duration.ZERO;
        } else if (timedOut && System.nanoTime() - lastWhole >= RESCAN.toNanos()) {
            proposer.forgetShortages();
        }
        List<FileEdit> fresh =
                proposer.fresh(pending(timedOut || System.nanoTime() - lastWhole > rescan.toNanos()), false);
        if (closed || (events.isSignalled() && !stillChanging)) {
            return Duration.ZERO;
        }
        debounce.retain(fresh);
        Duration next = rescan;
        Set<FileEdit> due = new LinkedHashSet<>();
        for (FileEdit edit : fresh) {
            Duration remaining =
                    debounce.remaining(edit, pipeline.live().revision().watched());
            if (remaining.isNegative() || remaining.isZero()) {
                due.add(edit);
            } else if (remaining.compareTo(next) < 0) {
                next = remaining;
            }
        }
        // A file that may be half saved is not live either, and its new plugin must not start without it.
        proposer.suspecting(
                fresh.stream().filter(edit -> !due.contains(edit)).toList(), () -> proposeAll(List.copyOf(due)));
        return next;
    }

    @Override
    public synchronized void reload() {
        List<FileEdit> fresh = proposer.fresh(pending(true), true);
        proposeAll(safe ? proposer.holdFor(pipeline.live().routes().idle(), fresh) : fresh);
    }

    private void proposeAll(List<FileEdit> edits) {
        forgetFreed();
        proposer.proposeAll(edits);
        storedLinks.save(pipeline.live().routes().settings().links(), found);
        List<FileEditProposer.Waiting> waiting = proposer.waiting();
        waiting.stream()
                .flatMap(FileEditProposer.Waiting::files)
                .forEach(files -> files.keySet().forEach(events::watchEntry));
        rejected = waiting.stream()
                .map(one -> new Rejected(one.edit().subject(), one.rejection()))
                .toList();
    }

    /** A file that has changed since it was undone is tried again, even if it later comes back as it was. */
    private void forgetFreed() {
        Map<String, UndoneFile> marks = freed;
        freed = Map.of();
        if (!marks.isEmpty()) {
            var unused = Task.attempt(() -> pipeline.propose(new Proposal(
                    FileEditProposer.ORIGIN, Proposal.Mode.STRICT, draft -> marks.forEach(draft.undone()::remove))));
        }
    }

    private List<FileEdit> pending(boolean whole) {
        FolderScanner.Scan scan = scan(whole);
        LiveState live = pipeline.live();
        Links links = live.routes().settings().links();
        List<FileEdit> edits = together.getAsBoolean() || !scan.links().equals(links)
                ? FileEdits.asOne(apart(scan, live), live.revision().watched(), scan, links)
                : apart(scan, live);
        Map<String, UndoneFile> standing = UndoneFiles.standing(live.revision().undone(), edits);
        freed = new HashMap<>(live.revision().undone());
        freed.keySet().removeAll(standing.keySet());
        return UndoneFiles.marked(standing, edits);
    }

    private static List<FileEdit> apart(FolderScanner.Scan scan, LiveState live) {
        return FileEdits.between(live.revision().watched(), scan, live.routes().settings());
    }

    private FolderScanner.Scan scan(boolean whole) {
        lastWhole = whole ? System.nanoTime() : lastWhole;
        LiveState live = pipeline.live();
        Settings settings = live.routes().settings();
        settings.pids().forEach(pid -> settings.of(pid).files().keySet().forEach(events::watchEntry));
        FolderScanner.Scan scan;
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
        found = scan.links();
        return scan;
    }

    @Override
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

    @Override
    public SortedSet<String> ignored() {
        return ignored;
    }

    public void close() {
        closed = true;
        events.wake();
        events.close();
    }
}
