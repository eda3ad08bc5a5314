package dev.graft.admin.change;

import dev.graft.admin.fetch.LocalFiles;
import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** The verb that checks settings files. */
public final class FileVerbs {
    private FileVerbs() {}

    @Name("config check")
    @Help("Checks settings files against the plugins, without applying them.")
    public record CheckFiles(VerbProposer changes) implements Command<CheckFiles.Targets> {
        record Targets(
                @Positional @Help("Files, or folders laid out as config/ is; by default config/ itself.")
                List<Path> files) {}

        record Result(List<Path> files, List<String> warnings) {}

        @Override
        public void run(Targets options, Call call) throws IOException {
            Server server = changes.server();
            List<Path> files = new ArrayList<>();
            for (Path given : options.files().isEmpty() ? List.of(server.home().config()) : options.files()) {
                files.addAll(Files.isDirectory(given) ? LocalFiles.settingsBelow(given) : List.of(given));
            }
            if (files.isEmpty()) {
                throw CallFailure.misuse("there is no settings file to check");
            }
            LocalFiles local = LocalFiles.of(files, server.home());
            // A plugin that was kept out for its settings is the very one that can judge them.
            Proposal.Edit keptOut = server.folders().jarsWaitingFor(local.pids());
            Outcome outcome = changes.propose(
                    call,
                    new Guarded.Only(Optional.empty()),
                    "config check",
                    local.subject(),
                    Proposal.Mode.DRY_RUN,
                    draft -> {
                        keptOut.apply(draft);
                        local.apply(draft);
                        // A file that is live already would not be read, and so give no warnings.
                        local.pids().forEach(draft::reread);
                        server.live().failed().forEach((id, fault) -> {
                            if (!Collections.disjoint(fault.pids(), local.pids())) {
                                draft.retry(id);
                            }
                        });
                    });
            call.result(new Result(files, outcome.warnings()));
            call.out()
                    .println(
                            files.size() == 1
                                    ? local.subject() + " passes its checks"
                                    : files.size() + " files pass their checks");
            Text.section(call, "checks that could not be run", outcome.unchecked());
        }
    }
}
