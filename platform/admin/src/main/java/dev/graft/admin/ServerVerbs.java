package dev.graft.admin;

import static java.util.stream.Collectors.joining;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.runtime.dispatch.CallFailure;
import dev.graft.runtime.dispatch.Invocation;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.revision.Watched;
import dev.graft.runtime.server.Server;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Leaks;
import dev.graft.runtime.watch.Watcher;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;

/** The verbs about the server as a whole. */
final class ServerVerbs {
    private ServerVerbs() {}

    @Name("status")
    @Help("Shows the live revision, and all that differs from it.")
    record Status(Server server) implements Command<None> {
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
                List<Leaks.Leak> leaks) {}

        @Override
        public void run(None none, Call call) {
            Revision revision = server.live().revision();
            List<String> problems = server.faults();
            State status = new State(
                    !server.isReady() ? "stopping" : problems.isEmpty() ? "ready" : "degraded",
                    revision.number(),
                    ProcessHandle.current().pid(),
                    server.home().profiles(),
                    revision.content().plugins().size(),
                    server.dispatcher().commands(),
                    problems,
                    server.warnings(),
                    Watcher.overruled(revision),
                    Watcher.superseded(revision).stream().map(Watched::path).toList(),
                    server.watcher().ignored(),
                    PluginViews.draining(server).map(Instance::toString).toList(),
                    server.leaks().find());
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
    }

    @Name("reload")
    @Help("Scans the watched folders now. It fails if any file there stands rejected.")
    record Reload(Server server) implements Command<None> {
        record Reloaded(long revision, List<String> warnings) {}

        @Override
        public void run(None none, Call call) {
            server.watcher().reload();
            Reloaded result = new Reloaded(server.live().revision().number(), server.warnings());
            result.warnings().forEach(warning -> ((Invocation) call).remark("warning: " + warning));
            String rejected = server.watcher().rejected().stream()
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
    record Stop(Bundle framework) implements Command<None> {
        @Override
        public void run(None none, Call call) throws BundleException {
            call.result(Map.of("state", "stopping"));
            // The launcher does the work, as it does for SIGTERM.
            framework.stop();
        }
    }
}
