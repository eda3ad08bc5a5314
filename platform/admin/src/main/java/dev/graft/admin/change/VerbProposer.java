package dev.graft.admin.change;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.tree.Setting;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Proposes a verb's change, and tells the caller how it went. */
public record VerbProposer(Server server) {
    record KeyView(
            String pid,
            String key,
            @Nullable Object from,
            @Nullable Object to) {
        @Override
        public String toString() {
            String now = to == null ? "removed" : Text.plain(to);
            return pid + "/" + key + ": "
                    + (from == null ? now + " added" : Text.plain(from) + (to == null ? " " : " -> ") + now);
        }
    }

    record DifferenceView(List<Difference.PluginChange> plugins, List<KeyView> keys) {
        void print(Call call) {
            Text.section(call, "plugins", plugins);
            Text.section(call, "settings", keys);
        }
    }

    record Result(
            long revision,
            boolean changed,
            List<Difference.PluginChange> plugins,
            List<KeyView> keys,
            List<String> swaps,
            List<String> restarts,
            List<String> warnings,
            List<String> checked,
            List<String> unchecked) {}

    /** Proposes the change under the name of the verb, and prints what it did. */
    void make(Call call, Guarded options, String verb, String subject, Proposal.Mode mode, Proposal.Edit edit) {
        Set<String> failedBefore = server.live().failed().keySet();
        Outcome outcome = propose(call, options, verb, subject, mode, edit);
        report(call, mode, outcome, failedBefore);
        options.scrutiny()
                .probation()
                .ifPresent(length ->
                        outcome.probation().ifPresent(probation -> ProbationView.await(probation, length, call)));
    }

    /** Makes a change if it passes, and tells whether it did. A rejection is neither reported nor recorded. */
    boolean tryTo(Call call, Guarded options, String verb, Proposal.Edit edit) {
        Set<String> failedBefore = server.live().failed().keySet();
        try {
            report(call, Proposal.Mode.STRICT, submit(call, options, verb, Proposal.Mode.STRICT, edit), failedBefore);
            return true;
        } catch (Rejection e) {
            return false;
        }
    }

    private void report(Call call, Proposal.Mode mode, Outcome outcome, Set<String> failedBefore) {
        DifferenceView view = view(outcome.difference());
        if (mode != Proposal.Mode.DRY_RUN) {
            call.out()
                    .println(
                            outcome.recorded()
                                    ? "revision " + outcome.revision() + " is live: "
                                            + Text.plain(outcome.difference().summary())
                                    : "revision " + outcome.revision() + " stays live"
                                            + (outcome.plugins().isEmpty() ? "; nothing changed" : ""));
            server.live().failed().forEach((id, fault) -> {
                if (!failedBefore.contains(id)) {
                    VerbCall.of(call).remark(fault.text());
                }
            });
        } else {
            call.out()
                    .println(
                            outcome.recorded()
                                    ? "the change passes its checks; nothing was applied"
                                    : "nothing would change");
            view.print(call);
            Text.section(call, "would be swapped while serving", outcome.swaps());
            Text.section(call, "would restart, and so could not be tried", outcome.restarts());
            Text.section(call, "checks that pass", outcome.checked());
            Text.section(call, "checks that could not be run", outcome.unchecked());
        }
        call.result(new Result(
                outcome.revision(),
                outcome.recorded(),
                view.plugins(),
                view.keys(),
                outcome.swaps(),
                outcome.restarts(),
                outcome.warnings(),
                outcome.checked(),
                outcome.unchecked()));
    }

    private Outcome submit(Call call, Guarded options, String verb, Proposal.Mode mode, Proposal.Edit edit) {
        Runnable guard = () -> {
            options.check(server);
            if (call.cancelled()) {
                throw new Rejection(Fault.of("it was cancelled"));
            }
        };
        Outcome outcome =
                server.changes().propose(new Proposal(origin(call, verb), mode, edit, options.scrutiny(), guard));
        outcome.warnings().forEach(call::warn);
        server.storage().problems().forEach(call::warn);
        return outcome;
    }

    private static String origin(Call call, String verb) {
        return Proposal.origin(verb, VerbCall.of(call).rights().name());
    }

    Outcome propose(Call call, Guarded options, String verb, String subject, Proposal.Mode mode, Proposal.Edit edit) {
        try {
            return submit(call, options, verb, mode, edit);
        } catch (Rejection rejection) {
            long live = server.live().revision().number();
            if (mode == Proposal.Mode.DRY_RUN) {
                throw new CallFailure(
                        CallFailure.Kind.REJECTED,
                        subject + " would be rejected\n"
                                + rejection.reason().indent(2).stripTrailing());
            }
            server.rejections().add(origin(call, verb), subject, rejection, live);
            VerbCall.of(call).requireWanted();
            throw new CallFailure(CallFailure.Kind.REJECTED, rejection.describe(subject, live));
        }
    }

    DifferenceView view(Difference difference) {
        return new DifferenceView(
                difference.plugins(),
                difference.keys().stream()
                        .map(change -> new KeyView(
                                change.pid(),
                                change.key(),
                                shown(change.pid(), change.from()),
                                shown(change.pid(), change.to())))
                        .toList());
    }

    private @Nullable Object shown(String pid, @Nullable Setting setting) {
        return setting == null ? null : server.secrets().shown(pid, setting);
    }
}
