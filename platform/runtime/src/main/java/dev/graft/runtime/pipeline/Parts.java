package dev.graft.runtime.pipeline;

import dev.graft.runtime.delivery.ConfigStore;
import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.health.Health;
import dev.graft.runtime.health.Quarantine;
import dev.graft.runtime.log.Secrets;
import dev.graft.runtime.revision.Journal;
import dev.graft.runtime.routing.Metatypes;
import dev.graft.runtime.staging.Container;
import dev.graft.runtime.staging.Retirement;
import dev.graft.runtime.staging.ServiceReader;
import dev.graft.runtime.staging.Traffic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * What the pipeline works with.
 *
 * @param safe whether a plugin runs only once an operator has asked for it, and a start stores nothing
 */
public record Parts(
        Path home,
        Journal journal,
        Container container,
        ServiceReader reader,
        Traffic traffic,
        Retirement retirement,
        ConfigStore configStore,
        Delivery delivery,
        Metatypes metatypes,
        Secrets secrets,
        Supplier<ServerSettings> limits,
        Quarantine quarantine,
        Health health,
        boolean safe) {

    Duration deadline() {
        return limits.get().startTimeout();
    }
}
