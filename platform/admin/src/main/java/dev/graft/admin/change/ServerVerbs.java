package dev.graft.admin.change;

import static java.util.stream.Collectors.joining;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Health;
import dev.graft.runtime.Schedules;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.WatchedFile;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;

/** The verbs about the server as a whole. */
public final class ServerVerbs {
    private ServerVerbs() {}

    @Name("status")
    @Help("Shows the live revision, and all that differs from it.")
    public record Status(Server server) implements Command<None> {
        record State(
                String state,
                long revision,
                long pid,
                List<String> profiles,
                int plugins,
                int calls,
                List<String> problems,
                List<String> warnings,
                List<String> overruled,
                List<String> superseded,
                Set<String> ignored,
                List<String> draining,
                List<Health.Leak> leaks,
                List<Schedules.State> schedules,
                List<Health.Check> checks,
                List<ProbationView> probation) {}

        @Override
        public void run(None none, Call call) {
            Revision revision = server.live().revision();
            List<String> problems = server.health().problems();
            State status = new State(
                    !server.isReady() ? "stopping" : problems.isEmpty() ? "ready" : "degraded",
                    revision.number(),
                    ProcessHandle.current().pid(),
                    server.home().profiles(),
                    revision.content().plugins().size(),
                    server.calls().runningCommands(),
                    problems,
                    server.health().warnings(),
                    revision.overruled(),
                    revision.superseded().stream().map(WatchedFile::path).toList(),
                    server.folders().ignored(),
                    server.health().draining().stream()
                            .map(old -> old.plugin().toString())
                            .toList(),
                    server.health().leaks(),
                    server.schedules().states(),
                    server.health().checks(),
                    server.changes().probations().stream()
                            .map(ProbationView::of)
                            .toList());
            call.result(status);
            call.out()
                    .println("%s on revision %s (process %s; plugins %s; running calls %s; profiles %s)"
                            .formatted(
                                    status.state(),
                                    status.revision(),
                                    status.pid(),
                                    status.plugins(),
                                    status.calls(),
                                    Text.plain(status.profiles())));
            Text.section(call, "problems", problems);
            Text.section(call, "warnings", status.warnings());
            Text.section(call, "files that differ from what is live, until they next change", status.overruled());
            Text.section(call, "superseded by a higher version", status.superseded());
            Text.section(call, "ignored", status.ignored());
            Text.section(
                    call,
                    "schedules",
                    status.schedules().stream().map(Status::describe).toList());
            Text.section(
                    call,
                    "checks",
                    status.checks().stream()
                            .map(check -> check.name() + ": "
                                    + (check.last() == null
                                            ? "no run yet"
                                            : "last run at " + check.last() + ": " + check.outcome()))
                            .toList());
            Text.section(call, "on probation", status.probation());
            Text.section(call, "draining", status.draining());
            Text.section(
                    call,
                    "retired but still in memory",
                    status.leaks().stream()
                            .map(leak -> leak.name() + " " + leak.version()
                                    + (leak.threads().isEmpty()
                                            ? ""
                                            : ", with the threads " + Text.plain(leak.threads())))
                            .toList());
        }

        private static String describe(Schedules.State schedule) {
            return schedule.name() + ": " + (schedule.running() ? "running; " : "")
                    + (schedule.next() == null ? "paused" : "next run at " + schedule.next())
                    + (schedule.last() == null
                            ? "; no run yet"
                            : "; last run at " + schedule.last() + ": " + schedule.outcome())
                    + (schedule.skipped() == 0
                            ? ""
                            : "; skipped " + schedule.skipped() + " times for a run that had not ended");
        }
    }

    @Name("reload")
    @Help("Scans the watched folders now. It fails if any file there stands rejected.")
    public record Reload(Server server) implements Command<Guarded.Only> {
        record Reloaded(long revision, List<String> warnings) {}

        @Override
        public void run(Guarded.Only options, Call call) {
            options.require(server);
            server.folders().reload();
            Reloaded result = new Reloaded(
                    server.live().revision().number(), server.health().warnings());
            result.warnings().forEach(warning -> VerbCall.of(call).remark("warning: " + warning));
            String rejected = server.folders().rejected().stream()
                    .map(one -> one.rejection().describe(one.subject(), result.revision()))
                    .collect(joining("\n"));
            if (!rejected.isEmpty()) {
                throw new CallFailure(CallFailure.Kind.REJECTED, rejected);
            }
            call.result(result);
            call.out().println("revision " + result.revision() + " is live");
        }
    }

    @Name("stop")
    @Help("Stops the server, once running calls have ended or shutdown-timeout has passed.")
    public record Stop(Server server, Bundle framework) implements Command<Guarded.Only> {
        @Override
        public void run(Guarded.Only options, Call call) throws BundleException {
            options.require(server);
            call.result(Map.of("state", "stopping"));
            // The launcher does the work, as it does for SIGTERM.
            framework.stop();
        }
    }
}
