package dev.graft.runtime.delivery;

import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.routing.Reading;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Offer;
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
final class Subscription implements ManagedService {
    private final Mailbox mailbox;
    private final ServiceRegistration<?> registration;
    private volatile Map<String, Object> received = Map.of();
    private @Nullable Reading posted;

    Subscription(BundleContext context, Offer consumer) {
        this.mailbox = new Mailbox(consumer.owner());
        this.registration = Relay.register(context, ManagedService.class, this, consumer.name());
    }

    @Override
    public void updated(@Nullable Dictionary<String, ?> properties) {
        received = ConfigStore.values(properties);
    }

    /**
     * Posts the record for what Config Admin has sent. That is the record that was checked, unless a
     * {@code ConfigurationPlugin} has amended values on the way.
     *
     * @param unchecked whether what it sent may hold a bundle's write that has not been checked yet
     * @return the mailbox, or null if the reading is the one that was posted last
     */
    @Nullable
    Mailbox post(Reading reading, Routes routes, boolean unchecked) {
        Record checked = reading.bound().value();
        if (reading.equals(posted) || checked == null) {
            return null;
        }
        posted = reading;
        Offer consumer = reading.offer();
        Map<String, Object> published =
                requireNonNullElse(ConfigStore.wanted(routes.settings(), consumer.name()), Map.of());
        Map<String, Object> amended = new HashMap<>(unchecked ? Map.of() : received);
        amended.entrySet().removeIf(entry -> Objects.deepEquals(entry.getValue(), published.get(entry.getKey())));
        amended.replaceAll((key, value) -> value instanceof Object[] array ? List.of(array) : value);
        // The mailbox keeps its last letter, which must not hold on to all strategies without need.
        Catalog catalog = amended.isEmpty() ? type -> List.of() : routes.strategies();
        mailbox.put(new Mailbox.Letter(
                consumer.name(),
                List.of(reading.bound().print(), amended),
                () -> consumer.apply(amended.isEmpty() ? checked : rebind(reading, catalog, amended))));
        return mailbox;
    }

    private static Record rebind(Reading reading, Catalog catalog, Map<String, Object> amended) {
        Bound bound =
                reading.with(List.of(Trees.mapping(amended, new Origin("Config Admin", 0, Path.of("")))), catalog);
        return Optional.ofNullable(bound.value())
                .orElseThrow(() -> new SettingsException(bound.report().problems()));
    }

    void close() {
        registration.unregister();
    }
}
