package dev.graft.runtime.delivery;

import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.SettingsException;
import dev.graft.settings.tree.Trees;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives one config consumer its record. */
final class ConsumerSubscription {
    private final UpdateQueue queue;
    private final AtomicLong posts = new AtomicLong();
    private @Nullable BoundService posted;

    ConsumerSubscription(OfferedService consumer) {
        this.queue = new UpdateQueue(consumer.owner());
    }

    UpdateQueue queue() {
        return queue;
    }

    synchronized boolean has(BoundService service) {
        return service.equals(posted);
    }

    /** Posts the record that was checked, or if {@code ConfigurationPlugin}s have amended values, one with those. */
    synchronized void post(BoundService service, Catalog strategies, Map<String, Object> amended) {
        Record checked = service.bound().value();
        posted = service;
        posts.incrementAndGet();
        if (checked == null) {
            return;
        }
        OfferedService consumer = service.offer();
        // The queue keeps its last update, which must not hold on to all strategies without need.
        Catalog catalog = amended.isEmpty() ? type -> List.of() : strategies;
        List<Mapping> above = layer(amended);
        queue.put(new UpdateQueue.Update(
                consumer.name(),
                List.of(service.bound().fingerprint(), amended.isEmpty() ? List.of() : above),
                true,
                () -> consumer.apply(
                        amended.isEmpty() ? checked : value(service.with(above, catalog, service.lease())))));
    }

    /**
     * Tells of a staged version's write at once, since that may wait for it while the pipeline waits for the version.
     * A write that the record refuses is left for the pipeline to revert.
     *
     * @param values gives those that differ from the live ones; null for a key that is taken out
     */
    void postEarly(BoundService service, RoutingTable routes, Supplier<Map<String, @Nullable Object>> values) {
        long turn = posts.incrementAndGet();
        Bound bound = service.with(layer(values.get()), routes.strategies(), service.lease());
        Record value = bound.value();
        synchronized (this) {
            if (value != null && turn == posts.get()) {
                posted = null;
                queue.put(new UpdateQueue.Update(
                        service.offer().name(),
                        List.of(bound.fingerprint(), List.of()),
                        true,
                        () -> service.offer().apply(value)));
                var unused = queue.send(pid -> true);
            }
        }
    }

    private static List<Mapping> layer(Map<String, ? extends @Nullable Object> values) {
        Map<String, @Nullable Object> plain = new TreeMap<>();
        values.forEach((key, value) -> plain.put(key, value instanceof Object[] array ? List.of(array) : value));
        return List.of(Trees.mapping(plain, new Origin(Assignment.WRITTEN, 0, Path.of(""))));
    }

    private static Record value(Bound bound) {
        return Optional.ofNullable(bound.value())
                .orElseThrow(() -> new SettingsException(bound.report().problems()));
    }
}
