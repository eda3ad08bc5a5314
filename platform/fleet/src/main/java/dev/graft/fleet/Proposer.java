package dev.graft.fleet;

import static java.util.stream.Collectors.toMap;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.fleet.member.FleetClient;
import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.MemberReport;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.Rollout;
import dev.graft.fleet.protocol.RolloutResult;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Proposes one verb's change to the fleet, and tells the caller how it goes. */
final class Proposer {
    private static final int MOST_NAMED = 6;

    final FleetClient client;

    private final Server server;
    private final Membership.Joined joined;
    private final VerbCall call;
    private @Nullable Rollout shown;

    /** @param revision the one that is live afterwards */
    record Result(long revision, boolean changed, String summary, int members) {}

    /** @param ifRevision the fleet's revision that must be live. A proposal is made only on the state that was read here */
    Proposer(Membership membership, Call call, Optional<Long> ifRevision) throws InterruptedException {
        this.server = membership.server;
        this.joined = membership.joined();
        this.call = VerbCall.of(call);
        try {
            this.client = new FleetClient(joined.member());
        } catch (CallFailure e) {
            throw new CallFailure(e.kind(), "the fleet cannot be changed now; nothing was proposed\n  " + e.detail());
        }
        long live = client.state().live().number();
        if (ifRevision.isPresent() && ifRevision.get() != live) {
            throw failure(
                    "the change was rejected",
                    "--if-revision asks for revision " + ifRevision.get() + "; see graft fleet history");
        }
    }

    /**
     * Returns the live release after an edit, which works on it as it would on a server's revision.
     *
     * @param maven the artifacts of the jars that the edit brings, by hash
     */
    Release edited(Proposal.Edit edit, Map<String, String> maven) throws IOException {
        client.requireNoRollout();
        Release live = client.state().live();
        Draft draft = new Draft(Revision.NONE, client.content());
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
        return Content.of(release.plugins(), Set.of(), sources, release.broughtBy());
    }

    void propose(String verb, Release release, boolean dryRun) throws InterruptedException {
        client.requireNoRollout();
        Release live = client.state().live();
        // After a loss, to roll the same out once more is to confirm it.
        if (release.hasContentOf(live) && !client.state().restored()) {
            call.out().println("fleet revision " + live.number() + " stays live; nothing changed");
            call.result(new Result(live.number(), false, "", client.reports().size()));
            return;
        }
        RolloutResult result = client.propose(
                client.change(
                        release,
                        verb,
                        call.rights().name(),
                        summary(live, release),
                        joined.settings().rollout(),
                        dryRun),
                call::requireWanted,
                this::show);
        FileWarnings.of(live, release, result.outcome() == RolloutResult.Outcome.ACCEPTED, client.content(), server)
                .forEach(call::warn);
        String subject = subject(result.change());
        switch (result.outcome()) {
            case ACCEPTED ->
                tell(
                        result,
                        "fleet revision %s is live on %s: %s"
                                .formatted(
                                        result.change().number(),
                                        members(result),
                                        result.change().summary()));
            case CHECKED ->
                tell(result, subject + " passes its checks on " + members(result) + "; nothing was applied");
            case REJECTED -> throw failure(subject + (dryRun ? " would be" : " was") + " rejected", result.reason());
            case UNDONE -> throw failure(subject + " was undone", result.reason());
        }
    }

    /** Stops a rollout that is under way. */
    void stop(FleetChange change) throws InterruptedException {
        String reason = Proposal.origin(
                "it was stopped on " + joined.name(), call.rights().name());
        call.requireWanted();
        RolloutResult result = client.stop(change, reason, this::show);
        if (result.outcome() == RolloutResult.Outcome.ACCEPTED) {
            throw new CallFailure(
                    CallFailure.Kind.REJECTED,
                    subject(change) + " went live before it could be stopped; roll back again to undo it");
        }
        tell(result, subject(change) + " is stopped; revision " + change.base() + " is still live");
    }

    private void tell(RolloutResult result, String text) {
        boolean changed = result.outcome() == RolloutResult.Outcome.ACCEPTED;
        FleetChange change = result.change();
        call.out().println(Text.plain(text));
        call.result(new Result(changed ? change.number() : change.base(), changed, change.summary(), result.members()));
    }

    private boolean show(Rollout rollout) {
        if (!rollout.equals(shown)) {
            shown = rollout;
            call.remark(Status.describe(rollout));
            try {
                Status.RolloutView view = Status.view(client.state(), rollout, client.reports());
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
                what + "; revision " + client.state().live().number() + " is still live\n"
                        + reason.indent(2).stripTrailing());
    }

    private static String subject(FleetChange change) {
        return "fleet revision " + change.number() + " (" + change.summary() + ")";
    }

    private static String members(RolloutResult result) {
        return result.members() + (result.members() == 1 ? " member" : " members");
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
        return parts.isEmpty() ? "the same as before" : String.join(", ", MemberReport.cut(parts, MOST_NAMED, 200));
    }
}
