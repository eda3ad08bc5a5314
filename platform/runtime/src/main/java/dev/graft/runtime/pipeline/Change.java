package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.dispatch.CallFailure;
import dev.graft.runtime.revision.Content;
import dev.graft.runtime.revision.Difference;
import dev.graft.runtime.revision.Draft;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.routing.Check;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.storage.DamagedFileException;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One proposal on its way through the steps. */
final class Change {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private final Parts parts;
    private final Live before;
    private final Proposal proposal;
    private final Draft draft;
    private final Roster roster;
    private final Map<Source, String> rejectedFiles;
    private final Set<String> toldComponents = new HashSet<>();
    private Settings settings;
    private Routes routes;

    Change(
            Parts parts,
            Live before,
            List<Instance> platform,
            Proposal proposal,
            Gates gates,
            Map<Source, String> rejectedFiles) {
        this.rejectedFiles = rejectedFiles;
        this.parts = parts;
        this.before = before;
        this.proposal = proposal;
        this.draft = new Draft(before.revision(), parts.journal().blobs());
        this.roster = new Roster(parts, before, platform, proposal.mode(), gates);
        this.routes = before.routes();
        this.settings = routes.settings();
    }

    /** Takes the proposal through every step, or throws a {@link Rejection} with the steps undone. */
    Outcome run(Consumer<Live> goLive) {
        Outcome outcome;
        Revision next;
        try {
            read();
            stage();
            check();
            if (proposal.mode() == Proposal.Mode.DRY_RUN) {
                outcome = outcome();
                roster.undo();
                return outcome;
            }
            deliver();
            outcome = outcome();
            next = commit(outcome);
        } catch (IOException | RuntimeException | Error e) {
            parts.health().insist(this::undo);
            throw rejection(e);
        }
        parts.health().insist(() -> switchOver(next, goLive));
        parts.health().insist(roster::retire);
        return outcome;
    }

    private void read() throws IOException {
        proposal.edit().apply(draft);
        Content content = draft.content();
        settings = settings.next(content.sources().values(), content.assignments(), draft.stale(), draft.blobs()::read);
        List<Fault> faults = new ArrayList<>();
        for (String pid : settings.changed()) {
            Effective effective = settings.of(pid);
            parts.secrets().learn(pid, effective.flat().values());
            Set<String> pids =
                    Stream.concat(Stream.of(pid), effective.refers().stream()).collect(toSet());
            effective
                    .problems()
                    .forEach(problem -> faults.add(new Fault(problem.toString(), "", pids, false, effective.files())));
        }
        faults.addAll(Succession.namesakes(before.revision().content(), content));
        roster.judge(faults);
    }

    private void stage() throws IOException {
        if (roster.install(draft, settings.changed())) {
            roster.makeRoom();
            // The staged versions start on the proposed settings; live receivers hear of them only in deliver.
            if (proposal.mode() != Proposal.Mode.DRY_RUN) {
                parts.configStore().publish(settings, settings.changed());
            }
            MissingSettings missing = MissingSettings.of(settings, draft.content(), rejectedFiles, before.revision());
            parts.delivery().withhold(missing::lacks);
            roster.start(missing);
        }
    }

    private void check() {
        List<Fault> faults;
        do {
            roster.refresh();
            Check check = new Check(
                    before.routes(),
                    settings,
                    parts.secrets(),
                    parts.home(),
                    proposal.mode() == Proposal.Mode.TOLERANT);
            routes = check.run(roster.running(), parts.deadline());
            faults = new ArrayList<>(check.faults());
            for (String pid : affected()) {
                for (Instance instance : routes.untyped(pid)) {
                    if (instance.phase() == Instance.Phase.STAGED
                            || settings.changed().contains(pid)) {
                        faults.addAll(parts.container()
                                .watchdog()
                                .call("read Metatype", () -> parts.metatypes().check(instance, pid, settings.of(pid))));
                    }
                }
                parts.secrets().learn(pid, settings.of(pid).flat().values());
            }
        } while (roster.judge(faults));
    }

    /** Returns the PIDs that have changed, or that a staged plugin reads. */
    private Set<String> affected() {
        Set<String> pids = new HashSet<>(settings.changed());
        Set<String> read = roster.readByStaged();
        if (!read.isEmpty()) {
            settings.pids().stream()
                    .filter(pid -> read.contains(Slot.declared(pid)))
                    .forEach(pids::add);
        }
        return pids;
    }

    private void deliver() {
        Delivery delivery = parts.delivery();
        Set<String> moved = parts.configStore().moved(before.routes().settings(), settings);
        roster.pauseForComponents(moved);
        parts.configStore().publish(settings, settings.changed());
        boolean setAside = roster.judge(delivery.toManagedServices(parts.deadline(), false));
        for (String pid : moved) {
            if (!delivery.isLeaving(pid, before.instances().values())) {
                toldComponents.add(pid);
                setAside |= roster.judge(
                        delivery.toComponents(pid, before.instances().values(), parts.deadline()));
            }
        }
        // New settings can make components come and go, and with them commands and consumers.
        do {
            if (setAside || routes.isStale()) {
                check();
            }
            setAside = roster.judge(delivery.toConsumers(routes, parts.deadline(), false));
        } while (setAside);
    }

    private Revision commit(Outcome outcome) throws IOException {
        Revision old = before.revision();
        boolean recorded = outcome.recorded();
        Revision next = new Revision(
                outcome.revision(),
                recorded ? Instant.now() : old.time(),
                recorded ? proposal.origin() : old.origin(),
                recorded ? outcome.difference().summary() : old.summary(),
                recorded ? draft.content() : old.content(),
                draft.watched(),
                parts.secrets().keys(),
                roster.wires(),
                roster.reads(draft.content()),
                roster.neverRan(draft.content()));
        if (recorded || (!parts.safe() && !next.equals(old))) {
            parts.health().insist(() -> parts.journal().commit(next));
        }
        return next;
    }

    private void switchOver(Revision next, Consumer<Live> goLive) {
        roster.admit(instances -> goLive.accept(
                new Live(next, routes.forRevision(next.number(), roster.idle()), instances, roster.failed())));
    }

    private Outcome outcome() {
        Revision old = before.revision();
        Settings earlier = before.routes().settings();
        // At a start nothing is live yet, so what is new is told by the sources alone.
        Set<String> pids = settings.changed().stream()
                .filter(pid -> !routes.isShadow(pid))
                .filter(pid -> earlier.pids().contains(pid) || !isAsStored(pid))
                .collect(toSet());
        Difference difference = Difference.between(old.content(), earlier, draft.content(), settings, pids);
        boolean recorded = !difference.isEmpty() || !draft.content().equals(old.content());
        boolean dry = proposal.mode() == Proposal.Mode.DRY_RUN;
        return new Outcome(
                recorded && !dry ? parts.journal().nextNumber() : old.number(),
                recorded,
                difference,
                roster.restarts(),
                roster.swaps(),
                Warnings.of(routes, settings.changed(), parts.metatypes()),
                changedPlugins(),
                settings.changed());
    }

    /** A plugin that is only installed anew is not among them, or a repair would wake the very edit that caused it. */
    private Set<String> changedPlugins() {
        Set<String> ids = new HashSet<>(before.revision().content().pluginsDifferingIn(draft.content()));
        before.failed().keySet().stream()
                .filter(id -> !roster.failed().containsKey(id))
                .forEach(ids::add);
        return ids;
    }

    private boolean isAsStored(String pid) {
        Content stored = before.revision().content();
        return settings.sources(pid).stream()
                        .allMatch(source -> source.equals(stored.sources().get(source.slot())))
                && settings.assignments(pid).equals(stored.assignments().getOrDefault(pid, List.of()));
    }

    private void undo() {
        roster.undo();
        if (proposal.mode() == Proposal.Mode.DRY_RUN) {
            return;
        }
        try {
            Delivery delivery = parts.delivery();
            parts.configStore().publish(before.routes().settings(), settings.changed());
            List<Fault> faults = new ArrayList<>(delivery.toManagedServices(parts.deadline(), true));
            for (String pid : toldComponents) {
                faults.addAll(delivery.toComponents(pid, before.instances().values(), parts.deadline()));
            }
            faults.addAll(delivery.toConsumers(before.routes(), parts.deadline(), true));
            faults.forEach(fault -> LOG.warn("a plugin that cannot go back is started anew: {}", fault.text()));
            roster.giveUpOn(faults);
        } catch (RuntimeException e) {
            LOG.error("the live settings cannot be brought back", e);
        }
    }

    private Rejection rejection(Throwable cause) {
        if (cause instanceof Rejection rejection) {
            return new Rejection(rejection.faults().stream()
                    .map(fault -> fault.saying(parts.secrets().scrub(fault.text())))
                    .toList());
        } else if (cause instanceof DamagedFileException) {
            return new Rejection(Fault.of(cause.getMessage() + "; see graft verify"));
        } else if (cause instanceof IOException || cause instanceof UncheckedIOException) {
            return new Rejection(Fault.of("it cannot be stored: " + PluginCode.reason(cause)));
        } else if (cause instanceof CallFailure failure) {
            throw failure;
        }
        LOG.error("a change failed", cause);
        return new Rejection(Fault.of(parts.secrets().scrub("Graft failed: " + PluginCode.reason(cause))));
    }
}
