package dev.graft.runtime.dispatch;

import dev.graft.access.Rights;
import dev.graft.api.CommandException;
import dev.graft.api.Commands;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.CommandAnswer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;

/** The service {@link Commands}, of which each bundle gets its own. */
public final class PluginCommands implements ServiceFactory<Commands> {
    private static final int MOST_CHARACTERS = 16 << 20;
    private static final int DEEPEST = 32;
    private static final ThreadLocal<Integer> DEPTH = ThreadLocal.withInitial(() -> 0);

    private final Dispatcher dispatcher;
    private final RunningCalls running;
    private final Function<Bundle, @Nullable PluginInstance> instances;
    private final Path home;

    public PluginCommands(
            Dispatcher dispatcher,
            RunningCalls running,
            Function<Bundle, @Nullable PluginInstance> instances,
            Path home) {
        this.dispatcher = dispatcher;
        this.running = running;
        this.instances = instances;
        this.home = home;
    }

    @Override
    public Commands getService(Bundle bundle, ServiceRegistration<Commands> registration) {
        Optional.ofNullable(instances.apply(bundle))
                .ifPresent(caller -> caller.usage().getsCommands());
        return (name, options) -> {
            int depth = DEPTH.get();
            if (depth == DEEPEST) {
                throw new CommandException(
                        "commands call one another more than " + DEEPEST + " deep; does " + name + " call itself?");
            }
            DEPTH.set(depth + 1);
            try {
                return run(caller(bundle), name, options);
            } catch (CallFailure e) {
                throw new CommandException(e.detail());
            } finally {
                DEPTH.set(depth);
            }
        };
    }

    /** A timer that a version starts may tick before that version's own commands are live. */
    private PluginInstance caller(Bundle bundle) {
        PluginInstance caller = instances.apply(bundle);
        while (caller != null
                && caller.state() == VersionState.STAGED
                && running.current() == null
                && !Task.isCurrent()
                && !running.isTried(caller)
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(5_000_000);
        }
        if (caller == null
                || ((caller.isRejected() || caller.state() == VersionState.REFUSED) && running.current() == null)) {
            throw new CommandException(
                    bundle.getSymbolicName() + " " + bundle.getVersion() + " is not live, and cannot call commands");
        }
        caller.usage().getsCommands();
        return caller;
    }

    private Commands.Answer run(PluginInstance caller, String name, Map<String, ?> options) {
        RunningCall outer = running.current();
        KeptOutput output = new KeptOutput(MOST_CHARACTERS, message -> {
            if (outer instanceof Invocation call) {
                call.remark(message);
            }
        });
        Rights rights = new Rights("plugin " + caller.plugin().name(), Rights.Role.ADMIN, List.of());
        Request request = new Request(
                false,
                name,
                List.of(),
                options.isEmpty() ? List.of() : List.of(CommandAnswer.layer(options, home)),
                List.of(),
                home,
                Optional.empty(),
                rights);
        boolean starting = caller.state().isStaged();
        Invocation call;
        try {
            call = dispatcher.call(
                    request,
                    name,
                    output,
                    null,
                    new CallSource(
                            caller,
                            outer,
                            outer != null
                                    ? outer.routes()
                                    : starting || running.isTried(caller) ? running.staged() : null,
                            outer != null ? outer.isTrial() : running.isTried(caller)));
        } catch (CallFailure e) {
            if (starting && e.kind() == CallFailure.Kind.UNKNOWN) {
                caller.usage().callsEarly();
            }
            throw e;
        }
        if (outer instanceof Invocation around) {
            around.runWithin(call);
        } else {
            call.run();
        }
        Job.Answer answer = call.answer().join();
        if (call.thrown() instanceof CommandException own) {
            throw own;
        } else if (answer.failure() != null) {
            throw new CommandException(answer.failure().detail(), call.thrown());
        } else if (output.isCut()) {
            throw new CommandException("the output of " + name + " is over 16 MB");
        }
        return new CommandAnswer(output.text(), answer.result().json());
    }

    @Override
    public void ungetService(Bundle bundle, ServiceRegistration<Commands> registration, Commands commands) {}
}
