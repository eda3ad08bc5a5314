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
import dev.graft.store.journal.Journal;
import dev.graft.store.revision.Rejection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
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
    // Under a stream of changes, the oldest that newer ones cover are let off.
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
    // Those of the change that is about to go live, and its number.
    private Optional<Terms> announced = Optional.empty();
    private long latest;

    public Probations(
            Tallies tallies,
            SmokeChecks checks,
            Journal journal,
            Path data,
            Supplier<? extends Live> live,
            Supplier<ServerSettings> settings) {
        this.tallies = tallies;
        this.checks = checks;
        this.journal = journal;
        this.stored = new StoredTerms(data);
        this.live = live;
        this.settings = settings;
    }

    /**
     * Takes up the probations that the last run has left, before any plugin starts.
     *
     * @return what to start on in place of the stored revision, since that was in its soak and may have ended the process
     */
    public synchronized Optional<Proposal> resume() {
        open = true;
        latest = live.get().revision().number();
        stored.read(latest).forEach(terms -> running.add(new Watch(terms, tallies, List.of(), wakes::release)));
        return running.stream()
                .filter(watch -> watch.terms.soak())
                .findFirst()
                .map(watch -> new Undo(
                                watch,
                                new Watch.Charge("the server ended during the soak", List.of()),
                                running,
                                journal,
                                live)
                        .proposal(Proposal.Mode.TOLERANT));
    }

    public void start(Supervisor supervisor, Changes changes) {
        running.forEach(Watch::beginNow);
        supervisor.repeat("the probation", () -> {
            running.forEach(watch -> look(watch, supervisor, changes));
            tidy();
            long pause = running.stream()
                    .filter(watch -> !closing.contains(watch) && !isCovered(watch))
                    .mapToLong(watch -> watch.checks.isEmpty()
                            ? watch.nanosLeft()
                            : Math.min(watch.nanosLeft(), BETWEEN_LOOKS.toNanos()))
                    .reduce(Long.MAX_VALUE, Math::min);
            var unused = wakes.tryAcquire(pause, TimeUnit.NANOSECONDS);
            wakes.drainPermits();
            return open;
        });
    }

    /** Decides whether a change goes on probation, just before it is stored. It runs on the pipeline's thread. */
    public synchronized void announce(Switch change) {
        Duration length = !open || change.isRollback() || change.proposal().mode() != Proposal.Mode.STRICT
                ? Duration.ZERO
                : length(change);
        Map<String, Rate> before = new TreeMap<>();
        change.touched().forEach(name -> before.put(name, history(name)));
        announced = Optional.of(new Terms(
                        change.revision(),
                        change.base(),
                        length,
                        change.proposal().scrutiny().soak(),
                        before,
                        change.added(),
                        change.links()))
                .filter(terms -> !length.isZero());
        latest = change.revision();
        save();
    }

    /** A change to calls that are on probation is so too, at least for as long, or it would let the earlier one off. */
    private Duration length(Switch change) {
        long left = running.stream()
                .filter(watch -> !watch.ending().isDone()
                        && !Collections.disjoint(watch.terms.before().keySet(), change.touched()))
                .mapToLong(Watch::nanosLeft)
                .reduce(0, Math::max);
        return change.proposal()
                .scrutiny()
                .probation()
                .orElseGet(() -> change.touched().isEmpty()
                        ? Duration.ZERO
                        : Collections.max(List.of(settings.get().probation(), Duration.ofNanos(left))));
    }

    private Rate history(String name) {
        boolean judged = running.stream()
                .anyMatch(watch -> watch.terms.before().containsKey(name)
                        && !watch.terms.added().contains(name));
        return judged ? tallies.of(name).historyOnProbation() : tallies.of(name).history();
    }

    /** Has all that the change has touched counted anew, now that it is live, and returns its probation. */
    public synchronized Optional<Probation> switched(Switch change) {
        tallies.keepOnly(change.present());
        Optional<Watch> begun = announced.map(
                terms -> new Watch(terms, tallies, terms.soak() ? change.checked() : List.of(), wakes::release));
        announced = Optional.empty();
        begun.ifPresentOrElse(running::add, () -> goOnWithout(change));
        if (!running.isEmpty()) {
            wakes.release();
        }
        return begun.map(Probation.class::cast);
    }

    private void goOnWithout(Switch change) {
        change.touched()
                .forEach(name -> tallies.put(
                        new Tally(name, change.isRollback() ? tallies.of(name).before() : history(name))));
        if (change.proposal().edit() instanceof Undo undo) {
            running.stream()
                    .filter(watch -> undo.taken.stream().anyMatch(later -> later.covers(watch)))
                    .forEach(Watch::beginNow);
            for (Watch watch : undo.taken) {
                watch.former.stream()
                        .filter(tally -> change.present().test(tally.name()))
                        .forEach(tallies::put);
            }
            undo.taken.forEach(watch -> watch.end(
                    Probation.Verdict.UNDONE,
                    "revision %s was undone, and revision %s is live".formatted(watch.revision(), change.revision()),
                    undo.charge.evidence()));
            return;
        }
        for (Watch watch : running) {
            if (change.isRollback() && watch.revision() > change.restored()) {
                watch.end(
                        Probation.Verdict.UNDONE,
                        "revision %s was undone by a rollback to %s".formatted(watch.revision(), change.restored()));
            } else if (!watch.terms.soak()
                    && !isCovered(watch)
                    && watch.tallies().anyMatch(tally -> change.touched().contains(tally.name()))
                    && watch.tallies().allMatch(Tally::isReplaced)) {
                watch.end(
                        Probation.Verdict.INTERRUPTED,
                        "revision %s was replaced by revision %s, which has no probation"
                                .formatted(watch.revision(), change.revision()));
            }
        }
    }

    /** Such a one has no verdict until the later one has, since it may get its calls back. A fleet cannot wait for that. */
    private boolean isCovered(Watch watch) {
        return !watch.terms.soak() && running.stream().anyMatch(later -> later.covers(watch));
    }

    private void look(Watch watch, Supervisor supervisor, Changes changes) {
        chargeForChecks(watch);
        if (watch.ending().isDone() || !open) {
            return;
        }
        Optional<Watch.Charge> charge = watch.charge();
        boolean over = watch.nanosLeft() <= 0 && !isCovered(watch);
        if (charge.isPresent()) {
            carryOut(watch, charge.get(), changes);
        } else if (over && watch.checks.isEmpty()) {
            pass(watch);
        } else if (over && closing.add(watch)) {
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

    /** The fleet goes on as soon as it hears, and a restart must not then undo what it has accepted. */
    private synchronized void pass(Watch watch) {
        running.remove(watch);
        reported.add(watch);
        save();
        watch.reports().forEach(LOG::warn);
        watch.end(Probation.Verdict.PASSED, "revision " + watch.revision() + " has passed its probation");
    }

    private void carryOut(Watch watch, Watch.Charge charge, Changes changes) {
        String obstacle = "Graft failed";
        try {
            changes.propose(new Undo(watch, charge, running, journal, live).proposal(Proposal.Mode.STRICT));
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
        if (watch.ending().join().verdict() == Probation.Verdict.FAILED) {
            LOG.error(watch.ending().join().text());
        }
    }

    private synchronized void tidy() {
        running.stream()
                .limit(Math.max(0, running.size() - MOST_AT_ONCE))
                .filter(watch -> isCovered(watch)
                        && (watch.nanosLeft() <= 0 || watch.tallies().allMatch(Tally::isReplaced)))
                .toList()
                .forEach(this::pass);
        List<Watch> ended =
                running.stream().filter(watch -> watch.ending().isDone()).toList();
        reported.addAll(ended);
        running.removeAll(ended);
        closing.retainAll(running);
        reported.removeIf(watch -> watch.reports().isEmpty() && !watch.stillFails());
        save();
    }

    /** It leaves out what a change has touched since that is not on probation itself. */
    private void save() {
        if (open) {
            List<Watch> all =
                    running.stream().filter(watch -> !watch.ending().isDone()).toList();
            Set<String> judged = all.stream()
                    .flatMap(Watch::tallies)
                    .filter(tally -> !tally.isReplaced())
                    .map(Tally::name)
                    .collect(toSet());
            stored.write(
                    latest,
                    Stream.concat(all.stream().map(watch -> watch.terms.about(judged)), announced.stream())
                            .toList());
        }
    }

    /** Leaves out that of the first revision, which has nothing to go back to. */
    public List<? extends Probation> running() {
        return undoable().toList();
    }

    private Stream<Watch> undoable() {
        return running.stream().filter(watch -> !watch.ending().isDone() && watch.terms.base() > 0);
    }

    /** Returns how many of the newest revisions an undo may need. */
    public int revisionsNeeded() {
        long now = live.get().revision().number();
        return (int)
                (now - undoable().mapToLong(watch -> watch.terms.base()).min().orElse(now) + 1);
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
    public synchronized void close() {
        save();
        open = false;
        running.forEach(watch -> watch.end(
                Probation.Verdict.INTERRUPTED,
                "the server stops; the probation of revision " + watch.revision() + " begins anew at its next start"));
        wakes.release();
    }
}
