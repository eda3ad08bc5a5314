package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNull;

import dev.graft.api.CommandException;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.BoundService;
import dev.graft.settings.bind.Maker;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.shape.Provider;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Makes the strategies that one binding of a call chooses, and holds those that must be released. */
final class CallStrategies implements Maker {
    private final CallContext context;
    private final Consumer<PluginInstance> beforeUse;
    private SharedStrategies.@Nullable Lease joined;
    private SharedStrategies.@Nullable Lease own;
    private @Nullable CallFailure overdue;
    private String crash = "";

    CallStrategies(CallContext context, Consumer<PluginInstance> beforeUse) {
        this.context = context;
        this.beforeUse = beforeUse;
    }

    /** Holds the objects of a record that the check has made, and tells whether they are still there. */
    boolean join(BoundService service) {
        SharedStrategies.Lease lease = service.lease();
        if (!lease.isEmpty() && lease.join()) {
            joined = lease;
        }
        return joined != null || lease.isEmpty();
    }

    @Override
    public void beforeUse(Provider provider) {
        beforeUse.accept(((OfferedService) provider).owner());
    }

    @Override
    public Object make(Provider provider, Record parameters, List<Object> identity) throws Exception {
        if (overdue != null) {
            throw overdue;
        }
        SharedStrategies.Lease lease = own != null ? own : context.strategies().new Lease();
        own = lease;
        FutureTask<Object> made = new FutureTask<>(() -> lease.make(provider, parameters, identity));
        Task task = Task.start("create " + provider.name(), null, made::run);
        Duration deadline = context.settings().get().startTimeout();
        if (!task.join(deadline)) {
            String failure = "the strategy \"%s\" of %s cannot be made"
                    .formatted(provider.name(), ((OfferedService) provider).owner());
            LoggerFactory.getLogger("graft").warn("{}: {}", failure, task.abandon(deadline));
            overdue = new CallFailure(
                    CallFailure.Kind.TIMED_OUT,
                    failure + ": its create did not return within " + ServerSettings.words(deadline)
                            + " (start-timeout)");
            throw overdue;
        }
        try {
            return made.get();
        } catch (ExecutionException e) {
            Throwable cause = requireNonNull(e.getCause());
            if (cause instanceof Error
                    || (cause instanceof RuntimeException
                            && !(cause instanceof IllegalArgumentException || cause instanceof CommandException))) {
                crash = context.secrets().scrub(PluginCode.reason(cause));
            }
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (Exception) requireNonNull(e.getCause());
        }
    }

    /** Returns what a {@code create} has thrown that was no refusal of its parameters; empty if none has. */
    String crash() {
        return crash;
    }

    /** A binding takes any failure for a bad option, which a hang is not. */
    void throwIfOverdue() {
        if (overdue != null) {
            throw overdue;
        }
    }

    void release() {
        if (own != null) {
            own.leave();
        }
        if (joined != null) {
            joined.leave();
        }
        own = null;
        joined = null;
    }
}
