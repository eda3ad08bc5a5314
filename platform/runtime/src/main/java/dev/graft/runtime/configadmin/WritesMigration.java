package dev.graft.runtime.configadmin;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Settings;
import dev.graft.store.disk.Blobs;
import dev.graft.store.journal.ConfigurationLog;
import dev.graft.store.journal.StoredConfiguration;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.Write;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** Moves the bundles' writes that 1.0.0 kept in its last revision into the log, once. */
public final class WritesMigration {
    private WritesMigration() {}

    /** Does so if there is no log yet. The stored settings are worked out from {@code none}, which has no sources. */
    public static void run(ConfigurationLog log, Revision stored, Settings none, Blobs blobs) {
        if (log.wasFound() || stored.content().withoutWrites().equals(stored.content())) {
            return;
        }
        Settings settings =
                none.next(stored.content().sources().values(), stored.content().assignments(), Set.of(), blobs::read);
        AtomicLong stamp = new AtomicLong(ChronoUnit.MICROS.between(Instant.EPOCH, stored.time()));
        stored.content().assignments().forEach((pid, all) -> {
            List<Write> writes = all.stream()
                    .filter(Assignment::isWritten)
                    .map(value -> new Write(
                            value,
                            stamp.incrementAndGet(),
                            "",
                            Set.of(Write.fingerprint(settings.of(pid).supplied(), value.key(), false)),
                            false))
                    .toList();
            log.keep(StoredConfiguration.named(pid).withWrites(writes, Optional.empty()), true);
        });
    }
}
