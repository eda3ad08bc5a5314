package dev.graft.launcher;

import dev.graft.log.Log;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceReference;
import org.slf4j.LoggerFactory;

/** Felix tells only its own logger of a hook that throws. All else that it says there, it also throws or fires. */
final class HookFailures extends org.apache.felix.framework.Logger {
    @Override
    @SuppressWarnings("rawtypes") // The signature is Felix's.
    protected void doLog(
            @Nullable Bundle bundle,
            @Nullable ServiceReference hook,
            int level,
            String message,
            @Nullable Throwable thrown) {
        Bundle owner = hook == null ? bundle : hook.getBundle();
        if (message.startsWith("Problem invoking")) {
            LoggerFactory.getLogger("graft")
                    .error(
                            "a hook of {} has failed",
                            owner == null ? "a stopped plugin" : Callbacks.name(owner),
                            thrown);
        } else if (message.startsWith("EventDispatcher") && owner != null && thrown != null) {
            // A listener has thrown. The event that says so comes too late for the start that it was told of.
            Log.Failure failure = new Log.Failure(String.valueOf(owner.getSymbolicName()), "", thrown);
            Log.get().watchers().forEach(watcher -> watcher.accept(failure));
        }
    }

    @Override
    protected void doLog(int level, String message, @Nullable Throwable thrown) {}
}
