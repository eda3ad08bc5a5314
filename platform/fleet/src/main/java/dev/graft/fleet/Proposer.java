package dev.graft.fleet;

import static java.util.stream.Collectors.toMap;

import dev.graft.admin.Text;
import dev.graft.api.Call;
import dev.graft.fleet.member.Desk;
import dev.graft.fleet.protocol.Ending;
import dev.graft.fleet.protocol.Motion;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.Report;
import dev.graft.fleet.protocol.Rollout;
import dev.graft.runtime.dispatch.CallFailure;
import dev.graft.runtime.dispatch.Invocation;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.runtime.revision.Content;
import dev.graft.runtime.revision.Difference;
import dev.graft.runtime.revision.Draft;
import dev.graft.runtime.revision.FleetShare;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.revision.Revision;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Proposes one verb's change to the fleet, and tells the caller how it goes. */
final class Proposer {
    private static final int MOST_NAMED = 6;

    final Desk desk;

    private final Membership.Seat seat;
    private final Invocation call;
    private @Nullable Rollout shown;

    /** @param revision the one that is live afterwards */
    record Result(long revision, boolean changed, String summary, int members) {}

    Proposer(Membership membership, Call call) throws InterruptedException {
        this.seat = membership.seat();
        this.call = (Invocation) call;
        try {
            this.desk = new Desk(seat.member());
        } catch (CallFailure e) {
            throw new CallFailure(e.kind(), "the fleet cannot be changed now; nothing was proposed\n  " + e.detail());
        }
    }

    /**
     * Returns the live release after an edit, which works on it as it would on a server's revision.
     *
     * @param maven the artifacts of the jars that the edit brings, by hash
     */
    Release edited(Proposal.Edit edit, Map<String, String> maven) throws IOException {
        desk.requireRest();
        Release live = desk.state().live();
        Draft draft = new Draft(Revision.NONE, desk.content());
        draft.restore(content(live));
        try {
            edit.apply(draft);
        } catch (Rejection e) {
            throw failure("the change was rejected", e.reason());
        }
        Content next = draft.content();
        Map<String, String> files = next.sources().values().stream().collect(toMap(Source::path, Source::sha));
        Map<String, String> artifacts = new TreeMap<>(live.maven());
        artifacts.putAll(maven);
        Release release = new Release(0, next.plugins(), new TreeMap<>(files), next.broughtBy(), artifacts);
        artifacts.keySet().retainAll(release.hashes());
        return release;
    }

    private static Content content(Release release) {
        Map<Slot, Source> sources = release.files().entrySet().stream()
                .map(file -> new Source(Slot.of(file.getKey()).orElseThrow(), file.getKey(), file.getValue(), ""))
                .collect(toMap(Source::slot, source -> source));
        return new Content(release.plugins(), Set.of(), sources, Map.of(), release.broughtBy(), FleetShare.NONE);
    }

    void propose(String verb, Release release, boolean dryRun) throws InterruptedException {
        desk.requireRest();
        Release live = desk.state().live();
        if (release.hasContentOf(live)) {
            call.out().println("fleet revision " + live.number() + " stays live; nothing changed");
            call.result(new Result(live.number(), false, "", desk.reports().size()));
            return;
        }
        Ending ending = desk.propose(
                desk.motion(
                        release,
                        verb,
                        call.rights().name(),
                        summary(live, release),
                        seat.settings().rollout(),
                        dryRun),
                this::show);
        String subject = subject(ending.motion());
        switch (ending.outcome()) {
            case ACCEPTED ->
                tell(
                        ending,
                        "fleet revision %s is live on %s: %s"
                                .formatted(
                                        ending.motion().number(),
                                        members(ending),
                                        ending.motion().summary()));
            case CHECKED ->
                tell(ending, subject + " passes its checks on " + members(ending) + "; nothing was applied");
            case REJECTED -> throw failure(subject + (dryRun ? " would be" : " was") + " rejected", ending.reason());
            case UNDONE -> throw failure(subject + " was undone", ending.reason());
        }
    }

    /** Stops a rollout that is under way. */
    void stop(Motion motion) throws InterruptedException {
        String reason = Proposal.origin(
                "it was stopped on " + seat.name(), call.rights().name());
        Ending ending = desk.stop(motion, reason, this::show);
        if (ending.outcome() == Ending.Outcome.ACCEPTED) {
            throw new CallFailure(
                    CallFailure.Kind.REJECTED,
                    subject(motion) + " went live before it could be stopped; roll back again to undo it");
        }
        tell(ending, subject(motion) + " is stopped; revision " + motion.base() + " is still live");
    }

    private void tell(Ending ending, String text) {
        boolean changed = ending.outcome() == Ending.Outcome.ACCEPTED;
        Motion motion = ending.motion();
        call.out().println(Text.plain(text));
        call.result(new Result(changed ? motion.number() : motion.base(), changed, motion.summary(), ending.members()));
    }

    private boolean show(Rollout rollout) {
        if (!rollout.equals(shown)) {
            shown = rollout;
            call.remark(Status.describe(rollout));
            try {
                Status.RolloutView view = Status.view(desk.state(), rollout, desk.reports());
                call.progress(view.done(), view.total());
            } catch (CallFailure cutOff) {
                // The rollout goes on, and its outcome must still be waited for.
            }
        }
        return !call.cancelled();
    }

    private CallFailure failure(String what, String reason) {
        return new CallFailure(
                CallFailure.Kind.REJECTED,
                what + "; revision " + desk.state().live().number() + " is still live\n"
                        + reason.indent(2).stripTrailing());
    }

    private static String subject(Motion motion) {
        return "fleet revision " + motion.number() + " (" + motion.summary() + ")";
    }

    private static String members(Ending ending) {
        return ending.members() + (ending.members() == 1 ? " member" : " members");
    }

    /** Names plugins and files, and no value. */
    private static String summary(Release from, Release to) {
        Settings none = new Settings(Path.of(""), List.of());
        List<String> parts = new ArrayList<>();
        Difference.between(content(from), none, content(to), none, Set.of())
                .plugins()
                .forEach(change -> parts.add(change.toString()));
        Set<String> paths = new TreeSet<>(from.files().keySet());
        paths.addAll(to.files().keySet());
        for (String path : paths) {
            String sha = to.files().get(path);
            if (sha == null || !sha.equals(from.files().get(path))) {
                parts.add(sha == null ? path + " removed" : path);
            }
        }
        return String.join(", ", Report.cut(parts, MOST_NAMED, 200));
    }
}
