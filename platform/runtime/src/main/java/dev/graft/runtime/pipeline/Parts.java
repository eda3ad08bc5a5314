package dev.graft.runtime.pipeline;

import dev.graft.runtime.delivery.ConfigStore;
import dev.graft.runtime.delivery.Delivery;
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

/** What the pipeline works with. */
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
        Supplier<ServerSettings> limits) {

    Duration deadline() {
        return limits.get().startTimeout();
    }
}
