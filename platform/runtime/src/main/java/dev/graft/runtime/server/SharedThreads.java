package dev.graft.runtime.server;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.plugin.StackOwner;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.runtime.staging.Watchdog;
import dev.graft.store.revision.Plugin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.slf4j.LoggerFactory;

/**
 * Looks after the threads on which Felix serves all bundles in turn. A plugin that blocks one starves the others, and
 * Felix does not replace one that has died.
 */
final class SharedThreads {
    private static final List<String> NAMES = List.of(
            Watchdog.DELIVERY_THREAD,
            "CM Event Dispatcher",
            "FelixDispatchQueue",
            "FelixLogListener",
            "SCR Component Actor");

    private final PluginBundles pluginBundles;
    private final ThreadSupervisor supervisor;
    private final BooleanSupplier allStarted;
    private final Set<String> expected = new HashSet<>();
    private Map<Thread, Sighting> busy = Map.of();
    private volatile List<String> problems = List.of();

    /** A thread in the code of a plugin, which it entered at a frame that is then some way up its stack. */
    private record Sighting(Plugin plugin, StackTraceElement entry, long since) {}

    /** @param allStarted whether no plugin has stopped a bundle whose threads these are, and them with it */
    SharedThreads(PluginBundles pluginBundles, BooleanSupplier allStarted, ThreadSupervisor supervisor) {
        this.pluginBundles = pluginBundles;
        this.supervisor = supervisor;
        this.allStarted = allStarted;
        threads().forEach(thread -> role(thread).ifPresent(expected::add));
    }

    private static Optional<String> role(Thread thread) {
        return NAMES.stream().filter(thread.getName()::startsWith).findFirst();
    }

    private static List<Thread> threads() {
        Thread[] all = new Thread[Thread.activeCount() + 16];
        return List.of(Arrays.copyOf(all, Thread.enumerate(all)));
    }

    /** @param patience how long a plugin may keep such a thread before that is a problem */
    void look(Duration patience) {
        Set<String> present =
                threads().stream().flatMap(thread -> role(thread).stream()).collect(toSet());
        for (String name : expected) {

            if (present.contains(name) || !allStarted.getAsBoolean()) {
                supervisor.recover("Felix's thread " + name);
            } else {
                supervisor.fail("Felix's thread " + name, "it has died; restart the server");
            }
        }
        Map<Thread, Sighting> seen = new HashMap<>();
        List<String> found = new ArrayList<>();
        for (Thread thread : threads()) {
            if (role(thread).isPresent() || thread.getName().startsWith(Watchdog.CALLBACK_THREAD)) {
                StackTraceElement[] stack = thread.getStackTrace();
                sight(thread, stack).ifPresent(sighting -> {
                    seen.put(thread, sighting);
                    if (Duration.ofNanos(System.nanoTime() - sighting.since()).compareTo(patience) > 0) {
                        judge(thread, sighting.plugin()).ifPresent(text -> found.add(text + Task.frames(stack)));
                    }
                });
            }
        }
        busy = seen;
        found.stream().filter(text -> problems.isEmpty()).forEach(LoggerFactory.getLogger("graft")::warn);
        problems = found;
    }

    private Optional<Sighting> sight(Thread thread, StackTraceElement[] stack) {
        return Optional.ofNullable(busy.get(thread))
                .filter(last -> List.of(stack).contains(last.entry()))
                .or(() -> StackOwner.of(stack, pluginBundles.all())
                        .map(owner -> new Sighting(
                                owner.likeliest(instance -> true).plugin(), owner.entry(), System.nanoTime())));
    }

    private Optional<String> judge(Thread thread, Plugin plugin) {
        if (pluginBundles.all().stream()
                .anyMatch(instance -> instance.plugin().equals(plugin) && !instance.isHalted())) {
            return Optional.of(plugin + " does not return from a listener, and is stuck");
        }
        thread.interrupt();
        return role(thread).isPresent()
                ? Optional.of(
                        plugin + " is stopped, but keeps other plugins' listeners from their events until a restart")
                : Optional.empty();
    }

    List<String> problems() {
        return problems;
    }
}
