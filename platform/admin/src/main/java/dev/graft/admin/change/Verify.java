package dev.graft.admin.change;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.runtime.Home;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.store.journal.Verification;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

@Name("verify")
@Help("Checks every kept revision, and each file that it needs against its hash. It fails if any is damaged.")
public record Verify(Server server) implements Command<Verify.Options> {
    record Options(
            @Help("Replace damaged copies by sound ones from the watched folders. Nothing else is deleted.")
            boolean repair,

            @Help(Guarded.HELP) Optional<Long> ifRevision)
            implements Guarded {}

    @Override
    public void run(Options options, Call call) throws IOException {
        options.require(server);
        Verification.Report report = server.health().verify(options.repair());
        call.result(report);
        Map<Boolean, List<Verification.Finding>> byRepair =
                report.damaged().stream().collect(Collectors.partitioningBy(Verification.Finding::repaired));
        List<Verification.Finding> repaired = requireNonNull(byRepair.get(true));
        List<Verification.Finding> left = requireNonNull(byRepair.get(false));
        if (!repaired.isEmpty() && server.home().mode() == Home.Mode.SERVE) {
            server.changes()
                    .propose(new Proposal(
                            "verify",
                            Proposal.Mode.TOLERANT,
                            draft -> server.live().failed().keySet().forEach(draft::retry)));
        }
        Text.section(call, "repaired", repaired.stream().map(Verify::describe).toList());
        if (!left.isEmpty()) {
            throw new CommandException(left.stream()
                    .map(finding -> "\n  " + Text.plain(describe(finding)))
                    .collect(joining(
                            "",
                            left.size() == 1 ? "1 file is damaged" : left.size() + " files are damaged",
                            left.stream().allMatch(finding -> finding.holds().isEmpty())
                                    ? "\nrestore from a backup, or delete what you can do without"
                                    : options.repair()
                                            ? "\nrestore from a backup, or put the original in a watched folder and repair again"
                                            : "\ngraft verify --repair mends what a watched folder has a copy of")));
        }
        call.out()
                .println("all is sound (revisions " + report.revisions() + "; files in the store " + report.files()
                        + ")");
    }

    private static String describe(Verification.Finding finding) {
        return finding.file() + (finding.holds().isEmpty() ? "" : ", a copy of " + finding.holds() + ",") + " "
                + finding.damage()
                + (finding.revisions().isEmpty()
                        ? ""
                        : (finding.revisions().size() == 1 ? "; needed by revision " : "; needed by revisions ")
                                + Text.plain(finding.revisions()));
    }
}
