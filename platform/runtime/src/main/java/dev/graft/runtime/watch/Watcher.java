package dev.graft.runtime.watch;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.pipeline.Live;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.runtime.revision.Blobs;
import dev.graft.runtime.revision.Content;
import dev.graft.runtime.revision.Plugin;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.revision.Rejections;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.revision.Watched;
import dev.graft.runtime.staging.Task;
import dev.graft.settings.layers.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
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
    private static final int MOST_LISTED = 10;

    private final Pipeline pipeline;
    private final Events events;
    private final Scanner scanner;
    private final Ripeness ripeness;
    private final Sorter sorter;
    private volatile List<Rejected> rejected = List.of();
    private volatile SortedSet<String> ignored = new TreeSet<>();
    private volatile boolean closed;
    private long lastWhole;
    private Duration rescan = RESCAN;

    /** Files that differ from what is live because they were rejected. */
    public record Rejected(String subject, Rejection rejection) {}

    /** @param live whether it will go on watching after the start */
    public Watcher(Path config, Path plugins, Pipeline pipeline, Blobs blobs, Rejections rejections, boolean live) {
        this.pipeline = pipeline;
        this.events = new Events(live);
        this.scanner = new Scanner(config, plugins, events);
        this.ripeness = new Ripeness(config, blobs);
        this.sorter = new Sorter(pipeline, rejections);
    }

    /** Returns the edit that takes in what the folders hold for a PID. */
    public synchronized Proposal.Edit pendingEdit(String pid) {
        return Sorter.together(
                pending(true).stream().filter(edit -> edit.pids().contains(pid)).toList());
    }

    /** Returns the edit that takes in the rejected jars which wait for the settings of one of the PIDs. */
    public synchronized Proposal.Edit waitingFor(Set<String> pids) {
        return Sorter.together(sorter.waiting().stream()
                .filter(one -> one.edit().pids().isEmpty() && one.dependsOn(Set.of(), pids))
                .map(Sorter.Waiting::edit)
                .toList());
    }

    /**
     * Starts the stored revision with the edits made since. If they cannot all go live, it starts as it was stored,
     * and they are sorted like any others.
     */
    public synchronized void boot() {
        List<Edit> sound =
                pending(true).stream().filter(edit -> edit.faults().isEmpty()).toList();
        if (sound.isEmpty() || pipeline.live().revision().content().plugins().isEmpty() || !startWith(sound)) {
            pipeline.propose(new Proposal("start", Proposal.Mode.TOLERANT, draft -> {}));
        }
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
            pipeline.propose(new Proposal(Sorter.ORIGIN, Proposal.Mode.STRICT, Sorter.together(edits)));
            return true;
        } catch (Rejection e) {
            return false;
        }
    }

    public void start() {
        Task.start("watcher", null, () -> {
            Duration wait = Duration.ZERO;
            while (!closed) {
                boolean stirred = events.await(wait);
                boolean timedOut = !stirred;
                long start = System.nanoTime();
                while (stirred && System.nanoTime() - start < LONGEST_BURST.toNanos()) {
                    stirred = events.await(QUIET);
                }
                wait = round(timedOut, stirred);
            }
        });
    }

    /** Proposes the edits that are ripe, and returns when to look again. */
    private synchronized Duration round(boolean timedOut, boolean restless) {
        try {
            List<Edit> fresh =
                    sorter.fresh(pending(timedOut || System.nanoTime() - lastWhole > rescan.toNanos()), false);
            if (closed || (events.isStirred() && !restless)) {
                return Duration.ZERO;
            }
            ripeness.retain(fresh);
            Duration next = rescan;
            List<Edit> ripe = new ArrayList<>();
            for (Edit edit : fresh) {
                Duration remaining =
                        ripeness.remaining(edit, pipeline.live().revision().watched());
                if (remaining.isNegative() || remaining.isZero()) {
                    ripe.add(edit);
                } else if (remaining.compareTo(next) < 0) {
                    next = remaining;
                }
            }
            settle(ripe);
            return next;
        } catch (RuntimeException e) {
            LOG.error("the watched folders cannot be read", e);
            return RESCAN;
        }
    }

    /** Proposes all that differs now, and returns when each edit is live or rejected. */
    public synchronized void reload() {
        settle(sorter.fresh(pending(true), true));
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
        Scanner.Scan scan = scanner.scan(live.revision().watched(), whole);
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
        return Edits.between(live.revision().watched(), scan, settings);
    }

    public List<Rejected> rejected() {
        return rejected;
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

    public void close() throws IOException {
        closed = true;
        events.stir();
        events.close();
    }
}
