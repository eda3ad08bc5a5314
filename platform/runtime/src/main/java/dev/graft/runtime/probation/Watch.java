package dev.graft.runtime.probation;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.Changes;
import dev.graft.runtime.tally.Comparison;
import dev.graft.runtime.tally.Rate;
import dev.graft.runtime.tally.Tallies;
import dev.graft.runtime.tally.Tally;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One change on probation. Each call that fails has it look at the evidence. */
final class Watch implements Changes.Probation {
    private static final int MOST_NAMED = 3;

    final Terms terms;
    /** The tallies that its own have taken the place of. */
    final List<Tally> former;

    /** The smoke checks that must go on passing. */
    final List<String> checks;

    private final Comparison changed;
    private final List<Comparison> added;
    private final Runnable wake;
    private final AtomicReference<@Nullable Charge> charge = new AtomicReference<>();
    private final CompletableFuture<Void> judged = new CompletableFuture<>();
    private final CompletableFuture<Ending> ending = new CompletableFuture<>();
    private volatile Instant until = Instant.MAX;
    private volatile long begun;

    /** Why a change is to be undone. */
    record Charge(String evidence, List<Tally> failing) {}

    /** Has calls counted anew from now on. */
    Watch(Terms terms, Tallies tallies, List<String> checks, Runnable wake) {
        this.terms = terms;

        this.checks = checks;
        this.wake = wake;
        this.former = terms.before().keySet().stream().map(tallies::of).toList();
        List<Tally> all = terms.before().entrySet().stream()
                .map(one -> new Tally(one.getKey(), one.getValue()))
                .toList();
        this.changed =
                new Comparison(all.stream().filter(tally -> !isNew(tally)).toList());
        this.added = all.stream()
                .filter(this::isNew)
                .map(tally -> new Comparison(List.of(tally)))
                .toList();
        changed.parts().forEach(tally -> tally.onFailure(() -> judge(tally)));
        all.forEach(tallies::put);
        beginNow();
    }

    void beginNow() {
        begun = System.nanoTime();
        until = Instant.now().plus(terms.length()).truncatedTo(ChronoUnit.MILLIS);
    }

    long nanosLeft() {
        return terms.length().toNanos() - (System.nanoTime() - begun);
    }

    private boolean isNew(Tally tally) {
        return terms.added().contains(tally.name());
    }

    private void judge(Tally tally) {
        if (charge.get() == null && nanosLeft() > 0 && changed.isWorse(tally)) {
            List<Tally> failing = changed.blamedWith(tally);
            failing.forEach(one -> one.hold(judged));
            charge(new Charge(evidence(failing), failing));
        }
    }

    void charge(Charge found) {
        charge.compareAndSet(null, found);
        wake.run();
    }

    Optional<Charge> charge() {
        return Optional.ofNullable(charge.get());
    }

    private String evidence(List<Tally> failing) {
        Rate now = failing.stream().map(Tally::rate).reduce(Rate.NONE, Rate::plus);
        Rate before = failing.stream().map(Tally::before).reduce(Rate.NONE, Rate::plus);
        String names = failing.stream().limit(MOST_NAMED).map(Tally::name).collect(joining(", "))
                + (failing.size() > MOST_NAMED ? " and " + (failing.size() - MOST_NAMED) + " more" : "");
        return figures(names, now, before, isNew(failing.get(0))) + " (first: "
                + failing.get(0).firstCause() + ")";
    }

    private static Figures figures(String name, Rate now, Rate before, boolean isNew) {
        return new Figures(name, now.calls(), now.failures(), before.calls(), before.failures(), isNew);
    }

    /** Describes what is new and keeps failing, for as long as it does. */
    List<String> reports() {
        return added.stream()
                .filter(one -> one.isWorse(one.parts().get(0)))
                .map(one -> evidence(one.parts()) + "; revision " + revision()
                        + " stays, since there is no earlier version to compare with")
                .toList();
    }

    /** Tells whether what it was charged with goes on. */
    boolean stillFails() {
        return charge().stream().flatMap(one -> one.failing().stream()).anyMatch(changed::isWorse);
    }

    Stream<Tally> tallies() {
        return Stream.concat(Stream.of(changed), added.stream()).flatMap(one -> one.parts().stream());
    }

    /** Tells whether it runs, and has taken some calls over from an earlier one. */
    boolean covers(Watch other) {
        return !ending.isDone()
                && revision() > other.revision()
                && !Collections.disjoint(
                        terms.before().keySet(), other.terms.before().keySet());
    }

    void end(Verdict verdict, String sentence) {
        end(verdict, sentence, "");
    }

    void end(Verdict verdict, String sentence, String evidence) {
        changed.parts().forEach(tally -> tally.onFailure(() -> {}));
        ending.complete(new Ending(verdict, sentence, evidence));
        judged.complete(null);
        wake.run();
    }

    @Override
    public long revision() {
        return terms.revision();
    }

    @Override
    public Instant until() {
        return until;
    }

    @Override
    public List<Figures> figures() {
        return tallies()
                .map(tally -> figures(tally.name(), tally.rate(), tally.before(), isNew(tally)))
                .toList();
    }

    @Override
    public CompletableFuture<Ending> ending() {
        return ending;
    }

    @Override
    public void interrupt() {
        end(Verdict.INTERRUPTED, "the probation of revision " + revision() + " was cut short");
    }
}
