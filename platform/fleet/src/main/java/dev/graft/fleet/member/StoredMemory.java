package dev.graft.fleet.member;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.FleetMemory;
import dev.graft.fleet.protocol.RecordJson;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A member's {@link FleetMemory}, in its server's data folder. */
final class StoredMemory {
    private static final Logger LOG = LoggerFactory.getLogger("graft.fleet");

    private final Storage storage = new Storage(Disk.LOCAL);
    private final Path file;
    private final String interrupted;
    private volatile FleetMemory memory;

    /** @param unknown stands in if nothing is stored of its fleet */
    StoredMemory(Path data, FleetMemory unknown) {
        this.file = data.resolve("fleet.json");
        this.memory =
                read().filter(stored -> stored.fleet().equals(unknown.fleet())).orElse(unknown);
        this.interrupted = memory.trying();
    }

    private Optional<FleetMemory> read() {
        try {
            Optional<byte[]> bytes = storage.read(file);
            return bytes.isEmpty() ? Optional.empty() : Optional.of(RecordJson.read(bytes.get(), RecordJson::memory));
        } catch (IOException e) {
            LOG.warn("{} is passed over: {}", file, e.getMessage());
            return Optional.empty();
        }
    }

    FleetMemory get() {
        return memory;
    }

    /** Tells whether the member's last run has ended while it had a change on trial. */
    boolean endedOn(FleetChange change) {
        return interrupted.equals(change.id());
    }

    synchronized void update(UnaryOperator<FleetMemory> edit) {
        FleetMemory next = edit.apply(memory);
        if (next.equals(memory)) {
            return;
        }
        memory = next;
        // A fleet that has never had a change, as one with a mistyped name, must not push the real one out.
        if (next.last() == 0) {
            return;
        }
        try {
            storage.write(file, new String(RecordJson.write(next), UTF_8));
        } catch (IOException e) {
            LOG.warn(
                    "{} cannot be written, so a restart would forget what the fleet has accepted: {}",
                    file,
                    PluginCode.reason(e));
        }
    }
}
