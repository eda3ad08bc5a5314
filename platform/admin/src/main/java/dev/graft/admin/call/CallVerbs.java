package dev.graft.admin.call;

import dev.graft.access.Rights;
import dev.graft.access.Tokens;
import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Request;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The verbs that start, list and cancel calls. */
public final class CallVerbs {
    private CallVerbs() {}

    /** Returns the token that a verb has come with, which fails if that has been revoked since. */
    static Tokens.Token token(Server server, Call verb) {
        Rights rights = VerbCall.of(verb).rights();
        return server.tokens().list().stream()
                .filter(token -> token.rights().equals(rights))
                .findFirst()
                .orElseThrow(() -> new CallFailure(CallFailure.Kind.FORBIDDEN, "the token has been revoked"));
    }

    @Name("call start")
    @Help("Starts a command that runs on without this client, and prints the call's ID.")
    public record Start(Server server, StartedCalls calls) implements Command<Start.Line> {
        record Line(
                @Positional @Help("A command or an alias.") String command,

                @Positional @Help("Its flags and arguments, and --profile, as for graft run.")
                List<String> arguments) {}

        @Override
        public void run(Line given, Call call) {
            VerbCall verb = VerbCall.of(call);
            CommandLine line = CommandLine.of(Stream.concat(Stream.of(given.command()), given.arguments().stream())
                    .toList());
            Request request = new Request(
                    false,
                    line.command(),
                    line.profiles(),
                    List.of(),
                    line.arguments(),
                    verb.directory(),
                    Optional.empty(),
                    verb.rights(),
                    verb.languages());
            Tokens.Token starter = token(server, call);
            StartedCall started = calls.start(
                    line.command(), starter, caller -> server.calls().prepare(request, caller));
            // A revocation cancels only the calls that are there by then.
            if (!server.tokens().list().contains(starter)) {
                started.cancel("its token was revoked");
            }
            call.result(started.summary());
            call.out().println(started.id);
        }
    }

    @Name("call list")
    @Help("Lists the started calls that run, or have ended lately.")
    public record ListCalls(Server server, StartedCalls calls) implements Command<None> {
        @Override
        public void run(None none, Call call) {
            Text.table(
                    call,
                    calls.seenBy(token(server, call)).stream()
                            .map(StartedCall::summary)
                            .toList(),
                    "ID,COMMAND,STATE,PROGRESS,STARTED,TOKEN",
                    row -> List.of(
                            row.id(),
                            row.command(),
                            row.state(),
                            Objects.toString(row.progress(), ""),
                            row.started(),
                            row.token()));
        }
    }

    @Name("call cancel")
    @Help("Cancels a started call, and returns when it has ended.")
    public record Cancel(Server server, StartedCalls calls) implements Command<Cancel.Which> {
        private static final Duration PATIENCE = Duration.ofSeconds(5);

        record Which(@Positional String id) {}

        @Override
        public void run(Which which, Call call) throws InterruptedException {
            Tokens.Token token = token(server, call);
            StartedCall started = calls.find(which.id(), token);
            started.cancel("the token " + token.rights().name() + " asked for that");
            started.await(PATIENCE);
            StartedCall.Summary summary = started.summary();
            call.result(summary);
            call.out()
                    .println("the call " + started.id
                            + switch (summary.state()) {
                                case RUNNING -> " is cancelled, but has not ended yet";
                                case CANCELLED -> " is cancelled";
                                case SUCCEEDED, FAILED -> " had already " + summary.state();
                            });
        }
    }
}
