package dev.graft.runtime.probation;

import dev.graft.runtime.Live;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.tally.Tally;
import dev.graft.settings.layers.Settings;
import dev.graft.store.journal.Journal;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Takes back a change that has failed its probation. Later changes that touch the same calls may build on it, and so go with
 * it. All others stay.
 */
final class Undo implements Proposal.Edit {
    final Watch.Charge charge;
    /** What it takes back, newest first. */
    final List<Watch> taken = new ArrayList<>();

    private final Watch watch;
    private final List<Watch> running;
    private final Journal journal;
    private final Supplier<? extends Live> live;

    /** @param running a view of all probations, oldest first */
    Undo(Watch watch, Watch.Charge charge, List<Watch> running, Journal journal, Supplier<? extends Live> live) {
        this.watch = watch;
        this.charge = charge;
        this.running = running;
        this.journal = journal;
        this.live = live;
    }

    Proposal proposal(Proposal.Mode mode) {
        return new Proposal(Proposal.UNDO, mode, this, Proposal.Scrutiny.NONE);
    }

    @Override
    public void apply(Draft draft) throws IOException {
        if (watch.ending().isDone()
                || (!charge.failing().isEmpty() && charge.failing().stream().allMatch(Tally::isReplaced))) {
            throw new Rejection(Fault.of("a later change has replaced what failed"));
        }
        taken.clear();
        taken.add(watch);
        for (Watch later : running) {
            if (taken.stream().anyMatch(later::covers)) {
                taken.add(0, later);
            }
        }
        Settings settings = live.get().routes().settings();
        for (Watch one : taken) {
            draft.revert(
                    find(one.terms.base()),
                    find(one.revision()),
                    "revision " + one.revision() + " was undone: " + charge.evidence());
            one.terms.links().ifPresent(links -> {
                draft.turn(links);
                settings.pids().stream()
                        .filter(pid -> !settings.of(pid).files().isEmpty())
                        .forEach(draft::reread);
            });
        }
        ServerSettings.keepTrust(settings, draft);
        draft.explain("undone: " + charge.evidence());
    }

    private Revision find(long number) throws IOException {
        return journal.find(number)
                .orElseThrow(() -> new Rejection(Fault.of("revision " + number + " is no longer kept")));
    }
}
