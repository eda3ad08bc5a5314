package dev.graft.admin.call;

import dev.graft.access.Rights;
import dev.graft.access.Tokens;
import dev.graft.api.Alias;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Server;
import java.time.Duration;

@Name("call show")
@Help("Shows a started call's output, state, progress and result.")
public record ShowCall(Server server, StartedCalls calls) implements Command<ShowCall.Which> {
    private static final Duration LOOK = Duration.ofMillis(100);

    // A record cannot have a component named wait, and keys are in lower case anyway.
    record Which(
            @Positional String id,

            @Alias("w") @Help("Follow it to its end, and fail unless it succeeds. Leaving does not cancel it.")
            boolean Wait) {}

    @Override
    public void run(Which which, Call call) throws InterruptedException {
        Tokens.Token token = CallVerbs.token(server, call);
        StartedCall started = calls.find(which.id(), token);
        CallReport report = new CallReport(started, call, token.rights().role() != Rights.Role.VIEWER);
        while (which.Wait() && started.ending().isEmpty()) {
            if (call.cancelled()) {
                throw new CallFailure(
                        CallFailure.Kind.UNAVAILABLE, "the call " + started.id + " is no longer followed");
            }
            report.showNews();
            started.await(LOOK);
            // A verb holds the routes that it stands on, and with them the plugins of that time.
            call.latest(which);
        }
        report.finish(which.Wait());
    }
}
