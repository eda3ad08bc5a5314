package dev.graft.runtime.plugin;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Which other plugins a version's code reaches as it runs, and which hold its strategies. Any thread may change it. */
public final class ServiceUse {
    // A service may be got and given back within each call, and its provider swapped in between. So these are ids, and
    // stay.
    private final Set<String> providers = ConcurrentHashMap.newKeySet();
    private final Set<String> called = ConcurrentHashMap.newKeySet();
    private final List<PluginInstance> consumers = new CopyOnWriteArrayList<>();
    private volatile boolean runsCommands;
    private volatile boolean calledEarly;

    /** Notes that it has got a service of a plugin. */
    public void uses(String id) {
        if (!providers.contains(id)) {
            providers.add(id);
        }
    }

    public boolean usesServiceOf(String id) {
        return providers.contains(id);
    }

    /** Notes that it has called a plugin's command or strategy. A call reaches no later version of that than its own revision's. */
    public void calls(String id) {
        if (!called.contains(id)) {
            called.add(id);
        }
    }

    /** Returns the owner of each record that a consumer was given with one of its strategies, and may still use. */
    public List<PluginInstance> consumers() {
        return consumers;
    }

    /** Tells whether it has got {@code Commands}, and so may call any command of a call's revision. */
    public boolean runsCommands() {
        return runsCommands;
    }

    /** Tells whether it has called a command as it started that was not live. */
    public boolean hasCalledEarly() {
        return calledEarly;
    }

    public void callsEarly() {
        calledEarly = true;
    }

    public void getsCommands() {
        runsCommands = true;
    }

    /** Returns some versions, and all among the others that use one of them through any number of steps. */
    public static Set<PluginInstance> withUsers(Collection<PluginInstance> some, Collection<PluginInstance> all) {
        Set<PluginInstance> found = new HashSet<>(some);
        for (Deque<PluginInstance> open = new ArrayDeque<>(found); !open.isEmpty(); ) {
            PluginInstance provider = open.remove();
            String id = provider.plugin().id();
            for (PluginInstance user : all) {
                // A live plugin can do without one that it is wired to and that leaves.
                boolean uses = (user.usage().providers.contains(id)
                                && !user.plugin().id().equals(id))
                        || (user.usage().called.contains(id)
                                && !provider.isHalted()
                                && !user.plugin().id().equals(id))
                        || provider.usage().consumers.contains(user)
                        || (user.isHalted() && user.needs().contains(provider));
                if (uses && found.add(user)) {
                    open.add(user);
                }
            }
        }
        return found;
    }
}
