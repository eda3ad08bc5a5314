package dev.graft.runtime.probation;

import static java.util.stream.Collectors.toMap;

import dev.graft.runtime.tally.Rate;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Links;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The terms of the probations under way, so that a restart does not let a change off. They are written before the switch,
 * since a version may end the process at its first call. They are not synced, which would slow every change down.
 */
final class StoredTerms {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final int FORMAT = 1;

    private final Path file;
    private Object written = List.of();

    StoredTerms(Path data) {
        this.file = data.resolve("probation.json");
    }

    /** Returns none if a later revision is live than they know of, as after a change with no server up. */
    synchronized List<Terms> read(long live) {
        try {
            if (Files.notExists(file)) {
                return List.of();
            }
            written = file;
            JsonObject json = Json.read(Files.readAllBytes(file));
            if (json.number("format") != FORMAT) {
                throw new IOException("its format is not " + FORMAT);
            }
            return json.objects("probations").stream()
                    .map(StoredTerms::terms)
                    .filter(terms -> terms.revision() <= live && live <= json.number("latest"))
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
        JsonObject links = json.object("links").object("targets");
        return new Terms(
                json.number("revision"),
                json.number("base"),
                Duration.parse(json.text("length")),
                json.flag("soak"),
                rates,
                Set.copyOf(json.texts("added")),
                Optional.ofNullable(json.members().get("links"))
                        .map(any -> new Links(links.members().keySet().stream()
                                .collect(toMap(Path::of, link -> Path.of(links.text(link)))))));
    }

    /** @param latest the number of the revision that is live, or about to be */
    synchronized void write(long latest, List<Terms> all) {
        Object next = all.isEmpty() ? all : Map.of("format", FORMAT, "latest", latest, "probations", all);
        try {
            if (all.isEmpty() && !written.equals(next)) {
                Files.deleteIfExists(file);
            } else if (!written.equals(next)) {
                Files.move(
                        Files.writeString(file.resolveSibling(".probation.partial"), Json.write(next)),
                        file,
                        StandardCopyOption.ATOMIC_MOVE);
            }
            written = next;
        } catch (IOException e) {
            LOG.warn(
                    "{} cannot be written, so a restart may end a probation or repeat one: {}",
                    file,
                    PluginCode.reason(e));
        }
    }
}
