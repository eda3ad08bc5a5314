package dev.graft.admin.change;

import dev.graft.admin.fetch.Fetcher;
import dev.graft.admin.release.ApplyEdit;
import dev.graft.api.Alias;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.VerbCall;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Proposes jars, settings files, folders and exports as one change. */
@Name("apply")
@Help(
        "Applies jars, settings files, folders and exports as one change. Each holds until the watched file in its place next changes.")
public record Apply(VerbProposer changes) implements Command<Apply.Options> {
    record Options(
            @Positional
            @Alias("sources")
            @Help("Jars, settings files, folders, zips from graft export, https: URLs, or mvn:GROUP:ARTIFACT:VERSION.")
            List<String> files,

            @Help("Also remove all else, but for this server's own address, TLS, trust store, tokens and fleet.")
            boolean exact,

            @Help("Check the change and say what it would do, but apply nothing.")
            boolean dryRun,

            @Help("Leave out the Maven dependencies.") boolean noDeps,

            @Help("The hash that each source must have, in their order.")
            List<String> sha256,

            @Help("Wait for this long after the change, and fail if failing calls have undone it.")
            @Range(min = 0, max = 604800)
            Optional<Duration> probation,

            @Help(Guarded.HELP) Optional<Long> ifRevision)
            implements Guarded {
        Options {
            if (files.isEmpty() || files.contains("")) {
                throw new IllegalArgumentException("name at least one file, folder, URL or mvn:GROUP:ARTIFACT:VERSION");
            }
            Fetcher.requireHashes(sha256, files.size());
        }

        @Override
        public Proposal.Scrutiny scrutiny() {
            return new Proposal.Scrutiny(true, probation, false);
        }
    }

    @Override
    public void run(Options options, Call call) throws IOException {
        try (ApplyEdit edit = new ApplyEdit(changes.server(), VerbCall.of(call), options.exact())) {
            for (int i = 0; i < options.files().size(); i++) {
                edit.add(
                        options.files().get(i),
                        !options.noDeps(),
                        options.sha256().isEmpty() ? "" : options.sha256().get(i));
            }
            Proposal.Mode mode = options.dryRun() ? Proposal.Mode.DRY_RUN : Proposal.Mode.STRICT;
            edit.carryOut(options.dryRun(), () -> changes.make(call, options, "apply", edit.subject(), mode, edit));
        }
    }
}
