package dev.graft.admin.change;

import static java.util.stream.Collectors.toSet;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Live;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.ServerSettings;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The verbs about earlier revisions. */
public final class HistoryVerbs {
    private HistoryVerbs() {}

    /** Returns the revision that is asked for, or else the one before the live one. */
    private static Revision revision(Server server, Optional<Long> asked) throws IOException {
        long live = server.live().revision().number();
        if (asked.isEmpty()) {
            return before(server, live);
        }
        long number = asked.get();
        try {
            return server.journal()
                    .find(number)
                    .orElseThrow(() -> new CallFailure(
                            CallFailure.Kind.UNKNOWN,
                            "revision " + number + (number > live ? " does not exist" : " is no longer kept")
                                    + "; see graft history"));
        } catch (DamagedFileException e) {
            throw new CommandException("revision " + number + " cannot be used: " + e.getMessage() + "; name another");
        }
    }

    private static Revision before(Server server, long later) throws IOException {
        return revision(
                server,
                Optional.of(server.journal().numbers().stream()
                        .filter(kept -> kept > 0 && kept < later)
                        .max(Comparator.naturalOrder())
                        .orElseThrow(() -> new CommandException("there is no revision before the live one"))));
    }

    @Name("diff")
    @Help("Shows the plugins and keys that differ between two revisions.")
    public record Diff(VerbProposer changes) implements Command<Diff.Ends> {
        record Ends(
                @Positional @Range(min = 1) @Help("By default the one before the live one.")
                Optional<Long> from,

                @Positional @Range(min = 1) @Help("By default the live one.")
                Optional<Long> to) {}

        @Override
        public void run(Ends options, Call call) throws IOException {
            Server server = changes.server();
            Live live = server.live();
            Content from = revision(server, options.from()).content();
            Content to = (options.to().isPresent() ? revision(server, options.to()) : live.revision()).content();
            Settings before = settings(live.routes().settings(), from);
            Settings after = settings(before, to);
            for (Content side : List.of(from, to)) {
                // A text that cannot be read would show as keys that were removed.
                for (Source source : side.sources().values()) {
                    if (after.changed().contains(source.slot().pid())) {
                        requireReadable(source);
                    }
                }
            }
            Set<String> pids = after.changed().stream()
                    .filter(pid -> !live.routes().isUnusedReading(pid))
                    .collect(toSet());
            VerbProposer.DifferenceView view = changes.view(Difference.between(from, before, to, after, pids));
            call.result(view);
            view.print(call);
        }

        private void requireReadable(Source source) {
            try {
                changes.server().journal().blobs().read(source);
            } catch (IOException e) {
                throw new CommandException(source.path() + " cannot be compared: " + e.getMessage());
            }
        }

        private Settings settings(Settings similar, Content content) {
            return similar.next(
                    content.sources().values(),
                    content.assignments(),
                    Set.of(),
                    changes.server().journal().blobs()::read);
        }
    }

    @Name("rollback")
    @Help("Brings back the plugins and settings of an earlier revision, as a new one.")
    public record Rollback(VerbProposer changes) implements Command<Rollback.Goal> {
        record Goal(
                @Positional @Range(min = 1) @Help("By default the one before the live one.")
                Optional<Long> revision,

                @Help(Guarded.HELP) Optional<Long> ifRevision)
                implements Guarded {
            @Override
            public Proposal.Scrutiny scrutiny() {
                return Proposal.Scrutiny.CHECKS_ONLY;
            }
        }

        @Override
        public void run(Goal options, Call call) throws IOException {
            long live = changes.server().live().revision().number();
            if (options.revision().isEmpty()
                    && changes.server().journal().numbers().stream().anyMatch(kept -> kept > live)
                    && !changes.server().journal().problems().isEmpty()) {
                throw new CommandException("the newest revision is damaged, so revision " + live
                        + " is live already; name a revision to go back further");
            }
            long number = (options.revision().isPresent()
                            ? revision(changes.server(), options.revision())
                            : beforeLastChange())
                    .number();
            if (options.revision().isEmpty()
                    && changes.server().live().revision().origin().equals(Proposal.UNDO)) {
                call.warn("this brings back revision " + number + ", which has failed its probation");
            }
            // It is read again on the pipeline's thread, where nothing can prune it meanwhile.
            changes.make(
                    call,
                    options,
                    "rollback to " + number,
                    "the rollback to revision " + number,
                    Proposal.Mode.STRICT,
                    draft -> {
                        draft.restore(revision(changes.server(), Optional.of(number)));
                        ServerSettings.keepTrust(
                                changes.server().live().routes().settings(), draft);
                    });
        }

        /** 1.0.0 made a revision of each write by a bundle, and those are not the operator's changes. */
        private Revision beforeLastChange() throws IOException {
            Revision last = changes.server().live().revision();
            while (last.origin().equals(Assignment.WRITTEN)) {
                last = before(changes.server(), last.number());
            }
            return before(changes.server(), last.number());
        }
    }
}
