package dev.graft.runtime.probation;

import dev.graft.runtime.tally.Rate;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The terms of the probations under way, so that a restart does not let a change off. */
final class StoredTerms {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final int FORMAT = 1;

    private final Storage storage;
    private final Path file;

    StoredTerms(Storage storage, Path data) {
        this.storage = storage;
        this.file = data.resolve("probation.json");
    }

    /** Returns none if another revision was live when they were written, as after a change with no server up. */
    List<Terms> read(long live) {
        try {
            Optional<byte[]> bytes = storage.read(file);
            if (bytes.isEmpty()) {
                return List.of();
            }
            JsonObject json = Json.read(bytes.get());
            if (json.number("format") != FORMAT) {
                throw new IOException("its format is not " + FORMAT);
            }
            return json.number("live") != live
                    ? List.of()
                    : json.objects("probations").stream()
                            .map(StoredTerms::terms)
                            .toList();
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            LOG.warn("{} cannot be read, so no change is on probation: {}", file, PluginCode.reason(e));
            return List.of();
        }
    }

    private static Terms terms(JsonObject json) {
        JsonObject before = json.object("before");
        Map<String, Rate> rates = new TreeMap<>();
        before.members()
                .keySet()
                .forEach(name -> rates.put(
                        name,
                        new Rate(
                                before.object(name).number("calls"),
                                before.object(name).number("failures"))));
        return new Terms(
                json.number("revision"),
                json.number("base"),
                Duration.parse(json.text("length")),
                json.flag("soak"),
                rates,
                Set.copyOf(json.texts("added")));
    }

    void write(long live, List<Terms> all) {
        try {
            storage.write(file, Json.write(Map.of("format", FORMAT, "live", live, "probations", all)));
        } catch (IOException e) {
            LOG.warn("{} cannot be written, so a restart would end the probation: {}", file, PluginCode.reason(e));
        }
    }
}
