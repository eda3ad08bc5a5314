package dev.graft.runtime.classpath;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.store.revision.Plugin;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Passes a library's lasting threads and shutdown hooks, such as an embedded database's, from a stopped version to the
 * live one. They have the context class loader of the version that first used the library, and would pin it.
 */
public final class LibraryThreads {
    // These end by themselves soon after a stop.
    private static final Pattern PLATFORMS = Pattern.compile("graft |SCR ");

    private final Map<Thread, Plugin> passed = new WeakHashMap<>();

    /** Tells whether a thread has been passed on from a version. What it holds may pin that all the same. */
    public synchronized boolean isFrom(Thread thread, Plugin version) {
        return version.equals(passed.get(thread));
    }

    /** A library starts such threads once. What each version leaves anew is a leak, and stays with it to be named. */
    public synchronized void passOn(PluginInstance stopped, Collection<PluginInstance> all) {
        String name = stopped.plugin().name();
        ClassLoader loader = stopped.loader();
        Optional<PluginInstance> live = all.stream()
                .filter(other ->
                        other.plugin().name().equals(name) && other.state().isLive() && !other.isHalted())
                .findAny();
        if (loader == null || live.isEmpty() || stopped.needs().size() == 1) {
            return;
        }
        passed.keySet().removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
        List<Thread> left = Stream.concat(threads(), ShutdownHooks.all().stream())
                .filter(thread -> loader.equals(thread.getContextClassLoader()))
                .filter(thread -> !PLATFORMS.matcher(thread.getName()).lookingAt())
                .toList();
        List<Thread> first = left.stream()
                .filter(thread -> !isRepeated(name, thread) && !runsCodeOf(stopped, thread))
                .toList();
        first.forEach(thread -> passed.put(thread, stopped.plugin()));
        left.stream()
                .filter(passed::containsKey)
                .forEach(thread -> thread.setContextClassLoader(live.get().loader()));
        if (!first.isEmpty()) {
            LoggerFactory.getLogger("graft")
                    .info(
                            "threads that {} has left go on with its next versions: {}",
                            stopped,
                            first.stream().map(Thread::getName).toList());
        }
    }

    private boolean isRepeated(String plugin, Thread thread) {
        return passed.entrySet().stream()
                .anyMatch(earlier -> earlier.getValue().name().equals(plugin)
                        && kind(earlier.getKey()).equals(kind(thread)));
    }

    private static String kind(Thread thread) {
        return thread.getName().replaceAll("\\d+", "");
    }

    private static boolean runsCodeOf(PluginInstance version, Thread thread) {
        return Stream.of(thread.getStackTrace())
                .anyMatch(frame ->
                        version.bundle().getEntry(frame.getClassName().replace('.', '/') + ".class") != null);
    }

    /** Asking for all stack traces would stop every thread at each swap. */
    private static Stream<Thread> threads() {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[2 * root.activeCount() + 16];
        return Arrays.stream(threads, 0, root.enumerate(threads));
    }
}
