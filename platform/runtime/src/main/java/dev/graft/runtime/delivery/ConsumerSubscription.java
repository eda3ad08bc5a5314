package dev.graft.runtime.delivery;

import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.SettingsException;
import dev.graft.settings.tree.Trees;
import java.nio.file.Path;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.ManagedService;

/** The {@code ManagedService} that stands for one config consumer, and turns what it is sent into the record. */
final class ConsumerSubscription implements ManagedService {
    private final UpdateQueue queue;
    private final ServiceRegistration<?> registration;
    private volatile Map<String, Object> received = Map.of();
    private @Nullable BoundService posted;

    ConsumerSubscription(BundleContext context, OfferedService consumer) {
        this.queue = new UpdateQueue(consumer.owner());
        this.registration = ManagedServiceRelay.register(context, ManagedService.class, this, consumer.name());
    }

    @Override
    public void updated(@Nullable Dictionary<String, ?> properties) {
        received = ConfigPublisher.values(properties);
    }

    /**
     * Posts the record for what Config Admin has sent. That is the record that was checked, unless a
     * {@code ConfigurationPlugin} has amended values on the way.
     *
     * @param unchecked whether what it sent may hold a bundle's write that has not been checked yet
     * @return the queue, or null if its record is the one that was posted last
     */
    @Nullable
    UpdateQueue post(BoundService service, RoutingTable routes, boolean unchecked) {
        Record checked = service.bound().value();
        if (service.equals(posted) || checked == null) {
            return null;
        }
        posted = service;
        OfferedService consumer = service.offer();
        Map<String, Object> published =
                requireNonNullElse(ConfigPublisher.wanted(routes.settings(), consumer.name()), Map.of());
        Map<String, Object> amended = new HashMap<>(unchecked ? Map.of() : received);
        amended.entrySet().removeIf(entry -> Objects.deepEquals(entry.getValue(), published.get(entry.getKey())));
        amended.replaceAll((key, value) -> value instanceof Object[] array ? List.of(array) : value);
        // The queue keeps its last update, which must not hold on to all strategies without need.
        Catalog catalog = amended.isEmpty() ? type -> List.of() : routes.strategies();
        queue.put(new UpdateQueue.Update(
                consumer.name(),
                List.of(service.bound().fingerprint(), amended),
                () -> consumer.apply(amended.isEmpty() ? checked : rebind(service, catalog, amended))));
        return queue;
    }

    private static Record rebind(BoundService service, Catalog catalog, Map<String, Object> amended) {
        Bound bound =
                service.with(List.of(Trees.mapping(amended, new Origin("Config Admin", 0, Path.of("")))), catalog);
        return Optional.ofNullable(bound.value())
                .orElseThrow(() -> new SettingsException(bound.report().problems()));
    }

    void close() {
        registration.unregister();
    }
}
