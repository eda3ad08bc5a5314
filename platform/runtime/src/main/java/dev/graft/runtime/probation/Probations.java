package dev.graft.runtime.probation;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Changes;
import dev.graft.runtime.Changes.Probation;
import dev.graft.runtime.Live;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.Supervisor;
import dev.graft.runtime.checks.SmokeChecks;
import dev.graft.runtime.tally.Rate;
import dev.graft.runtime.tally.Tallies;
import dev.graft.runtime.tally.Tally;
import dev.graft.store.disk.Storage;
import dev.graft.store.journal.Journal;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts changes on probation, and sees each through to its verdict. */
public final class Probations {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(200);
    // Under a stream of changes, an old one that is wholly covered by newer ones is let off.
    private static final int MOST_AT_ONCE = 16;

    private final Tallies tallies;
    private final SmokeChecks checks;
    private final Journal journal;
    private final StoredTerms stored;
    private final Supplier<? extends Live> live;
    private final Supplier<ServerSettings> settings;
    private final List<Watch> running = new CopyOnWriteArrayList<>();
    private final List<Watch> reported = new CopyOnWriteArrayList<>();
    private final Set<Watch> closing = new HashSet<>();
    private final Semaphore wakes = new Semaphore(0);
    private volatile boolean open;
    // What the undo under way takes back, newest first.
    private volatile List<Watch> undoing = List.of();
    private List<Terms> saved = List.of();
    private long savedRevision;
    private long savedAt = System.nanoTime() - BETWEEN_LOOKS.toNanos();

    public Probations(
            Tallies tallies,
            SmokeChecks checks,
            Journal journal,
            Storage storage,
            Path data,
            Supplier<? extends Live> live,
            Supplier<ServerSettings> settings) {
        this.tallies = tallies;
        this.checks = checks;
        this.journal = journal;
        this.stored = new StoredTerms(storage, data);
        this.live = live;
        this.settings = settings;
    }

    /**
     * Takes up the probations that the last run has left, before any plugin starts.
     *
     * @return what to start on in place of the stored revision, since that was in its soak and may have ended the process
     */
    public Optional<Proposal> resume() {
        open = true;
        stored.read(live.get().revision().number())
                .forEach(terms -> running.add(new Watch(terms, tallies, Optional.empty(), List.of(), wakes::release)));
        saved = toSave();
        savedRevision = live.get().revision().number();
        return running.stream()
                .filter(watch -> watch.terms.soak())
                .findFirst()
                .map(watch -> undo(
                        watch,
                        new Watch.Charge("the server ended during the soak", List.of()),
                        Proposal.Mode.TOLERANT));
    }

    public void start(Supervisor supervisor, Changes changes) {
        running.forEach(Watch::beginNow);
        supervisor.repeat("the probation", () -> {
            running.forEach(watch -> look(watch, supervisor, changes));
            tidy();
            boolean due = System.nanoTime() - savedAt >= BETWEEN_LOOKS.toNanos();
            boolean soon = (!due || save()) || running.stream().anyMatch(watch -> watch.terms.soak());
            long pause = running.stream()
                    .filter(watch -> !closing.contains(watch))
                    .mapToLong(Watch::nanosLeft)
                    .reduce(soon ? BETWEEN_LOOKS.toNanos() : Long.MAX_VALUE, Math::min);
            var unused = wakes.tryAcquire(pause, TimeUnit.NANOSECONDS);
            wakes.drainPermits();
            return open;
        });
    }

    /** Has all that a change has touched counted anew, and puts it on probation if it is to be. It runs on the pipeline's thread. */
    public Optional<Probation> switched(Switch change) {
        boolean back = change.restored() != change.base();
        Map<String, Rate> before = new TreeMap<>();
        change.touched().forEach(name -> before.put(name, history(tallies.of(name), back)));
        tallies.keepOnly(change.present());
        Proposal.Scrutiny scrutiny = change.proposal().scrutiny();
        Duration length = scrutiny.probation()
                .orElse(before.isEmpty() ? Duration.ZERO : settings.get().probation());
        if (open && !back && !length.isZero() && change.proposal().mode() == Proposal.Mode.STRICT) {
            Watch watch = new Watch(
                    new Terms(change.revision(), change.base(), length, scrutiny.soak(), before, change.added()),
                    tallies,
                    change.links(),
                    scrutiny.soak() ? change.checked() : List.of(),
                    wakes::release);
            running.add(watch);
            wakes.release();
            return Optional.of(watch);
        }
        before.forEach((name, history) -> tallies.put(new Tally(name, history)));
        if (change.proposal().origin().equals(Proposal.UNDO)) {
            undoing.forEach(watch -> watch.former.stream()
                    .filter(tally -> change.present().test(tally.name()))
                    .forEach(tallies::put));
            String evidence =
                    undoing.get(undoing.size() - 1).charge().orElseThrow().evidence();
            undoing.forEach(watch -> watch.end(
                    Probation.Verdict.UNDONE,
                    "revision %s was undone, and revision %s is live".formatted(watch.revision(), change.revision()),
                    evidence));
        } else if (back) {
            running.stream()
                    .filter(watch -> watch.revision() > change.restored())
                    .forEach(watch -> watch.end(
                            Probation.Verdict.UNDONE,
                            "revision %s was undone by a rollback to %s"
                                    .formatted(watch.revision(), change.restored())));
        }
        if (!running.isEmpty()) {
            wakes.release();
        }
        return Optional.empty();
    }

    private Rate history(Tally tally, boolean back) {
        boolean judged = running.stream()
                .anyMatch(watch -> watch.terms.before().containsKey(tally.name())
                        && !watch.terms.added().contains(tally.name()));
        return back ? tally.before() : judged ? tally.historyOnProbation() : tally.history();
    }

    private void look(Watch watch, Supervisor supervisor, Changes changes) {
        chargeForChecks(watch);
        if (watch.ending().isDone() || !open) {
            return;
        }
        Optional<Watch.Charge> charge = watch.charge();
        if (charge.isPresent()) {
            carryOut(watch, charge.get(), changes);
        } else if (watch.nanosLeft() <= 0 && watch.checks.isEmpty()) {
            pass(watch);
        } else if (watch.nanosLeft() <= 0 && closing.add(watch)) {
            supervisor.spawn("soak", () -> {
                checks.rerun(watch.checks);
                chargeForChecks(watch);
                if (watch.charge().isEmpty()) {
                    pass(watch);
                }
            });
        }
    }

    private void chargeForChecks(Watch watch) {
        watch.checks.stream()
                .flatMap(name -> checks.failure(name).map(failure -> SmokeChecks.describe(name, failure)).stream())
                .findFirst()
                .filter(any -> watch.charge().isEmpty())
                .ifPresent(evidence -> watch.charge(new Watch.Charge(evidence, List.of())));
    }

    private static void pass(Watch watch) {
        watch.end(Probation.Verdict.PASSED, "revision " + watch.revision() + " has passed its probation");
    }

    private void carryOut(Watch watch, Watch.Charge charge, Changes changes) {
        String obstacle = "Graft failed";
        try {
            changes.propose(undo(watch, charge, Proposal.Mode.STRICT));
            obstacle = "no revision holds what it has changed, as for a file that ${file:} reads";
        } catch (Rejection e) {
            obstacle = e.reason();
        } finally {
            // It has ended already if the undo has gone live.
            watch.end(
                    Probation.Verdict.FAILED,
                    "revision " + watch.revision() + " has failed its probation, and cannot be undone",
                    charge.evidence() + "\n" + obstacle);
        }
    }

    /** Later changes that touch the same calls may build on it, and so go with it. All others stay. */
    private Proposal undo(Watch watch, Watch.Charge charge, Proposal.Mode mode) {
        watch.charge(charge);
        Proposal.Edit edit = draft -> {
            if (watch.ending().isDone()
                    || (!charge.failing().isEmpty() && charge.failing().stream().allMatch(Tally::isReplaced))) {
                throw new Rejection(Fault.of("a later change has replaced what failed"));
            }
            List<Watch> taken = new ArrayList<>(List.of(watch));
            for (Watch later : running) {
                if (later.revision() > watch.revision()
                        && !later.ending().isDone()
                        && taken.stream().anyMatch(later::overlaps)) {
                    taken.add(0, later);
                }
            }
            for (Watch one : taken) {
                draft.revert(
                        find(one.terms.base()),
                        find(one.revision()),
                        "revision " + one.revision() + " was undone: " + charge.evidence());
                one.links.ifPresent(draft::turn);
            }
            ServerSettings.keepTrust(live.get().routes().settings(), draft);
            draft.explain("undone: " + charge.evidence());
            undoing = taken;
        };
        return new Proposal(Proposal.UNDO, mode, edit, Proposal.Scrutiny.NONE);
    }

    private Revision find(long number) throws IOException {
        return journal.find(number)
                .orElseThrow(() -> new Rejection(Fault.of("revision " + number + " is no longer kept")));
    }

    private void tidy() {
        running.stream()
                .limit(Math.max(0, running.size() - MOST_AT_ONCE))
                .filter(watch -> !watch.terms.soak() && watch.tallies().allMatch(Tally::isReplaced))
                .forEach(Probations::pass);
        for (Watch watch : List.copyOf(running)) {
            if (watch.ending().isDone() && open) {
                Probation.Ending ending = watch.ending().join();
                if (ending.verdict() == Probation.Verdict.FAILED) {
                    LOG.error(ending.text());
                }
                watch.reports().forEach(LOG::warn);
                reported.add(watch);
                running.remove(watch);
                closing.remove(watch);
            }
        }
        reported.removeIf(watch -> watch.reports().isEmpty() && !watch.stillFails());
    }

    /** Returns the terms without what a change has touched since that is not on probation itself. */
    private List<Terms> toSave() {
        Set<String> judged = running.stream()
                .flatMap(Watch::tallies)
                .filter(tally -> !tally.isReplaced())
                .map(Tally::name)
                .collect(toSet());
        return running.stream().map(watch -> watch.terms.about(judged)).toList();
    }

    /** Tells whether there was anything to write. */
    private synchronized boolean save() {
        long revision = live.get().revision().number();
        List<Terms> now = toSave();
        if (now.equals(saved) && (now.isEmpty() || revision == savedRevision)) {
            return false;
        }
        stored.write(revision, now);
        saved = now;
        savedRevision = revision;
        savedAt = System.nanoTime();
        return true;
    }

    /** Leaves out that of the first revision, which has nothing to go back to. */
    public List<? extends Probation> running() {
        return running.stream()
                .filter(watch -> !watch.ending().isDone() && watch.terms.base() > 0)
                .toList();
    }

    /** Names the changes that should have been undone, for as long as their calls fail. */
    public List<String> problems() {
        return all().filter(watch -> watch.ending().isDone() && watch.stillFails())
                .map(watch -> watch.ending().join())
                .filter(ending -> ending.verdict() == Probation.Verdict.FAILED)
                .map(Probation.Ending::text)
                .toList();
    }

    /** Names what is new and keeps failing. */
    public List<String> warnings() {
        return all().flatMap(watch -> watch.reports().stream()).toList();
    }

    private Stream<Watch> all() {
        return Stream.concat(running.stream(), reported.stream()).distinct();
    }

    /** Leaves the probations to the next start. */
    public void close() {
        if (open) {
            open = false;
            running.removeIf(watch -> watch.ending().isDone());
            save();
            running.forEach(watch -> watch.end(
                    Probation.Verdict.INTERRUPTED,
                    "the server stops; the probation of revision " + watch.revision()
                            + " begins anew at its next start"));
            wakes.release();
        }
    }
}
