package dev.graft.runtime.plugin;

import dev.graft.runtime.Health;
import dev.graft.store.revision.Plugin;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiPredicate;

/** Watches whether the classes of retired versions leave memory. */
public final class Leaks {
    private static final Duration GRACE = Duration.ofSeconds(2);
    private static final Duration RECHECK = Duration.ofMinutes(1);

    private final Queue<Retired> retired = new ConcurrentLinkedQueue<>();
    private final BiPredicate<Thread, Plugin> leftBy;
    private long collected = System.nanoTime();

    /** @param leftBy tells the threads that a version has left, though they now have another's context class loader */
    public Leaks(BiPredicate<Thread, Plugin> leftBy) {
        this.leftBy = leftBy;
    }

    private record Retired(Plugin plugin, WeakReference<ClassLoader> loader, long since) {}

    public void watch(PluginInstance instance) {
        retired.removeIf(old -> old.loader().refersTo(null));
        ClassLoader loader = instance.loader();
        if (loader != null) {
            retired.add(new Retired(instance.plugin(), new WeakReference<>(loader), System.nanoTime()));
        }
    }

    /** Returns the leaks. If there may be any, it first runs the garbage collector to be sure, but seldom for known ones. */
    public synchronized List<Health.Leak> find() {
        long now = System.nanoTime();
        List<Retired> suspects = retired.stream()
                .filter(old ->
                        now - old.since() > GRACE.toNanos() && !old.loader().refersTo(null))
                .toList();
        if (suspects.isEmpty()) {
            return List.of();
        }
        if (now - collected > RECHECK.toNanos()
                || suspects.stream().anyMatch(old -> collected - old.since() <= GRACE.toNanos())) {
            System.gc();
            collected = now;
        }
        Set<Thread> threads = Thread.getAllStackTraces().keySet();
        return suspects.stream()
                .filter(old -> !old.loader().refersTo(null))
                .map(old -> new Health.Leak(
                        old.plugin().name(),
                        old.plugin().version().toString(),
                        threads.stream()
                                .filter(thread -> old.loader().refersTo(thread.getContextClassLoader())
                                        || leftBy.test(thread, old.plugin())
                                        || old.loader()
                                                .refersTo(thread.getClass().getClassLoader()))
                                .map(Thread::getName)
                                .sorted()
                                .toList()))
                .toList();
    }
}
