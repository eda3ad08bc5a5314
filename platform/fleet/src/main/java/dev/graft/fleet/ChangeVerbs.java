package dev.graft.fleet;

import dev.graft.admin.fetch.Dependencies;
import dev.graft.admin.fetch.FetchedFiles;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.fleet.member.FleetClient;
import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.Rollout;
import dev.graft.fleet.protocol.RolloutResult;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.layers.Slot;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The verbs that change the fleet. */
final class ChangeVerbs {
    static final String IF_REVISION = "Reject the change unless this revision of the fleet is live.";

    private ChangeVerbs() {}

    @Name("fleet apply")
    @Help("Has every member check jars and settings files, and then rolls them out as one change.")
    record Apply(Membership membership) implements Command<Apply.Options> {
        record Options(
                @Positional @Help("Settings files, jars, folders of jars, https: URLs, or mvn:GROUP:ARTIFACT:VERSION.")
                List<String> files,

                @Help("Have every member check the change, but apply nothing.")
                boolean dryRun,

                @Help(IF_REVISION) Optional<Long> ifRevision) {
            Options {
                if (files.isEmpty()) {
                    throw new IllegalArgumentException("name at least one file");
                }
            }
        }

        @Override
        public void run(Options options, Call call) throws IOException, InterruptedException {
            try (FetchedFiles sources = new FetchedFiles(membership.server, VerbCall.of(call))) {
                for (String file : options.files()) {
                    sources.add(file, true, "");
                }
                sources.complete();
                Proposer proposer = new Proposer(membership, call, options.ifRevision());
                proposer.propose("fleet apply", proposer.edited(sources, sources.coordinates()), options.dryRun());
            }
        }
    }

    @Name("fleet remove")
    @Help("Takes plugins and settings files out of the fleet. A member's own, which they hid, count again.")
    record Remove(Membership membership) implements Command<Remove.Names> {
        record Names(
                @Positional @Help("Plugins and settings files, as fleet status names them.")
                List<String> names,

                @Help("Have every member check the change, but apply nothing.")
                boolean dryRun,

                @Help(IF_REVISION) Optional<Long> ifRevision) {
            Names {
                if (names.isEmpty()) {
                    throw new IllegalArgumentException("name at least one plugin or settings file");
                }
            }
        }

        @Override
        public void run(Names options, Call call) throws IOException, InterruptedException {
            Proposer proposer = new Proposer(membership, call, options.ifRevision());
            Release live = proposer.client.state().live();
            Release next = proposer.edited(
                    draft -> {
                        options.names().forEach(name -> remove(name, live, draft));
                        Dependencies.collect(draft, membership.server);
                    },
                    Map.of());
            proposer.propose("fleet remove", next, options.dryRun());
        }

        private static void remove(String name, Release live, Draft draft) {
            List<Plugin> named = live.plugins().values().stream()
                    .filter(plugin -> plugin.name().equals(name))
                    .toList();
            if (live.files().containsKey(name)) {
                draft.remove(Slot.of(name).orElseThrow());
            } else if (live.plugins().containsKey(name) || named.size() == 1) {
                draft.remove(
                        live.plugins().containsKey(name) ? name : named.get(0).id());
            } else {
                throw CallFailure.unknown(
                        "plugin or file",
                        name,
                        Stream.concat(live.plugins().keySet().stream(), live.files().keySet().stream())
                                .toList());
            }
        }
    }

    @Name("fleet rollback")
    @Help("Rolls out an earlier revision of the fleet as a new one, or stops and undoes a rollout that is under way.")
    record Rollback(Membership membership) implements Command<Rollback.Goal> {
        record Goal(
                @Positional @Range(min = 0) @Help("By default the one that was live before the present one.")
                Optional<Long> revision,

                @Help(IF_REVISION) Optional<Long> ifRevision) {}

        @Override
        public void run(Goal goal, Call call) throws InterruptedException {
            Proposer proposer = new Proposer(membership, call, goal.ifRevision());
            FleetClient client = proposer.client;
            Rollout rollout = client.state().rollout();
            if (rollout != null && goal.revision().isEmpty()) {
                proposer.stop(rollout.change());
                return;
            }
            long number = goal.revision()
                    .or(() -> client.result(client.state().live().number())
                            .map(live -> live.change().base()))
                    .orElseThrow(() -> new CommandException("no revision is known before the live one"));
            Release release = number == client.state().live().number()
                    ? client.state().live()
                    : number == 0
                            ? Release.EMPTY
                            : client.result(number)
                                    .filter(result -> result.outcome() == RolloutResult.Outcome.ACCEPTED)
                                    .map(result -> result.change().release())
                                    .orElseThrow(() -> new CallFailure(
                                            CallFailure.Kind.UNKNOWN,
                                            "revision " + number + " was never live, or is no longer kept;"
                                                    + " see graft fleet history"));
            proposer.propose(FleetChange.ROLLBACK + " to " + number, release, false);
        }
    }
}
