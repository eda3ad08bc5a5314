package dev.graft.runtime.requests;

import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;

/** The live servlets and filters that have failed to initialise, as they can at a start or for a bundle's write. */
final class FailedServlets {
    // A whiteboard tells only when it is asked, and may take a moment to get to a service.
    private static final Duration SETTLING = Duration.ofSeconds(5);
    private static final Duration PATIENCE = Duration.ofMillis(500);

    private final Map<ServiceReference<?>, PluginInstance> services;
    private final Collection<Whiteboard> whiteboards;
    private volatile long changedAt = System.nanoTime();
    private long askedAt = changedAt;
    // By id, since a reference would pin its version.
    private volatile Map<Object, String> kinds = Map.of();
    private @Nullable Task asking;

    /** Takes views of what there is now. */
    FailedServlets(Map<ServiceReference<?>, PluginInstance> services, Collection<Whiteboard> whiteboards) {
        this.services = services;
        this.whiteboards = whiteboards;
    }

    void changed() {
        changedAt = System.nanoTime();
    }

    synchronized List<String> problems() {
        if (askedAt - changedAt < SETTLING.toNanos()
                && !whiteboards.isEmpty()
                && (asking == null || asking.join(Duration.ZERO))) {
            askedAt = System.nanoTime();
            asking = Task.start("ask for servlets", null, this::ask);
            var unused = asking.join(PATIENCE);
        }
        List<String> problems = new ArrayList<>();
        services.forEach((service, owner) -> {
            String kind = kinds.get(service.getProperty(Constants.SERVICE_ID));
            if (kind != null && owner.state() == VersionState.LIVE) {
                problems.add("a " + kind + " of " + owner + " has failed to initialise; the log has the cause");
            }
        });
        return problems;
    }

    private void ask() throws ReflectiveOperationException {
        Map<Object, String> found = new HashMap<>();
        for (Whiteboard whiteboard : whiteboards) {
            whiteboard
                    .failures(services.keySet())
                    .forEach((service, kind) -> found.put(service.getProperty(Constants.SERVICE_ID), kind));
        }
        kinds = found;
    }
}
