package dev.graft.runtime.server;

import dev.graft.log.Log;
import dev.graft.runtime.dispatch.Invocation;
import dev.graft.runtime.health.RunMarker;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.StackOwner;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.store.revision.Plugin;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.osgi.framework.BundleReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Names the plugin behind what reaches the whole process: a call of {@code System.exit}, or a thread that dies. */
final class ProcessGuard {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final String SHUTDOWN = "java.lang.Shutdown";
    private static final Duration FOR_OTHER_HOOKS = Duration.ofSeconds(2);

    private final boolean ownsProcess;
    private final Supplier<Duration> hookTimeout;
    private final PluginBundles pluginBundles;
    private final RunMarker marker;
    private final Runnable stop;
    private final Thread hook = new Thread(this::exiting, "graft exit");

    /**
     * Makes a guard that is not yet installed.
     *
     * @param ownsProcess whether the process is this server's, and not a command line's that goes on afterwards
     * @param hookTimeout how long the plugins' shutdown hooks may take
     * @param stop stops the server without waiting for calls, of which one may never return from its exit
     */
    ProcessGuard(
            boolean ownsProcess,
            PluginBundles pluginBundles,
            RunMarker marker,
            Supplier<Duration> hookTimeout,
            Runnable stop) {
        this.ownsProcess = ownsProcess;
        this.hookTimeout = hookTimeout;
        this.pluginBundles = pluginBundles;
        this.marker = marker;
        this.stop = stop;
    }

    void install() {
        reclaim();
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** Takes back the JDK's streams and handler, with which one plugin could silence all the others. */
    void reclaim() {
        if (ownsProcess) {
            Thread.setDefaultUncaughtExceptionHandler(this::uncaught);
            Log.get().captureStandardStreams();
        }
    }

    /** Lets the process end, now that the server has stopped in order. */
    void release() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException ending) {
            // The hook runs already, and sees to the exit status.
        }
    }

    private void uncaught(Thread thread, Throwable thrown) {
        String name = owner(thread, thrown.getStackTrace()).map(Plugin::name).orElse("graft");
        LoggerFactory.getLogger(name).error("the thread \"{}\" has died", thread.getName(), thrown);
    }

    private Optional<Plugin> owner(Thread thread, StackTraceElement[] stack) {
        PluginInstance context = thread.getContextClassLoader() instanceof BundleReference loader
                ? pluginBundles.of(loader.getBundle())
                : null;
        return StackOwner.of(stack, pluginBundles.all())
                .map(owner -> owner.likeliest(instance -> instance.equals(context)))
                .or(() -> Optional.ofNullable(context))
                .map(PluginInstance::plugin);
    }

    private void exiting() {
        Map<Thread, StackTraceElement[]> callers = new HashMap<>(Thread.getAllStackTraces());
        callers.entrySet()
                .removeIf(one -> !has(one.getValue(), SHUTDOWN)
                        || (!ownsProcess && owner(one.getKey(), one.getValue()).isEmpty()));
        if (callers.isEmpty() && !ownsProcess) {
            return;
        }
        try {
            callers.forEach(this::report);
            long start = System.nanoTime();
            stop.run();
            // Java does not tell which hooks are still running, so any thread in a plugin's code counts as one.
            Task.poll(
                    () -> System.nanoTime() - start > FOR_OTHER_HOOKS.toNanos() && !pluginCodeRuns(),
                    hookTimeout.get());
        } finally {
            Runtime.getRuntime().halt(1);
        }
    }

    private void report(Thread thread, StackTraceElement[] stack) {
        Optional<Plugin> caller = owner(thread, stack);
        // A command that ends the server does so only when it is called.
        caller.filter(plugin -> !has(stack, Invocation.class.getName())).ifPresent(marker::exiting);
        LOG.error(
                "{} has called System.exit, so the server stops as a failure{}",
                caller.map(Plugin::toString).orElse("the thread \"" + thread.getName() + "\""),
                Task.frames(stack));
    }

    private boolean pluginCodeRuns() {
        return Thread.getAllStackTraces().values().stream()
                .anyMatch(stack -> !has(stack, SHUTDOWN)
                        && StackOwner.of(stack, pluginBundles.all()).isPresent());
    }

    private static boolean has(StackTraceElement[] stack, String type) {
        return Stream.of(stack).anyMatch(frame -> frame.getClassName().equals(type));
    }
}
