package dev.graft.runtime.watch;

import static java.util.stream.Collectors.toMap;

import dev.graft.runtime.Home;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Links;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The links through which the live files came, so that the next start knows whether one has been turned. */
public final class StoredLinks {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final String FILE = "links.json";
    private static final int FORMAT = 1;

    private final Storage storage;
    private final Path file;
    private final Links atStart;
    private @Nullable Links stored;
    private boolean failing;

    /**
     * Reads them. If none are known, the links count as they are now.
     *
     * @param first whether there is no revision yet
     */
    public StoredLinks(Storage storage, Home home, boolean first) {
        this.storage = storage;
        this.file = home.history().resolve(FILE);
        this.stored = first ? null : read(storage, home.data().resolve(FILE));
        this.atStart = stored != null ? stored : Links.onTheWayTo(List.of(home.config(), home.plugins()));
    }

    private static @Nullable Links read(Storage storage, Path file) {
        try {
            Optional<byte[]> bytes = storage.read(file);
            if (bytes.isEmpty()) {
                return null;
            }
            JsonObject json = Json.read(bytes.get());
            if (json.number("format") != FORMAT) {
                throw new IOException("its format is not " + FORMAT);
            }
            JsonObject links = json.object("links");
            return new Links(
                    links.members().keySet().stream().collect(toMap(Path::of, link -> Path.of(links.text(link)))));
        } catch (IOException | IllegalArgumentException e) {
            LOG.warn(
                    "{} cannot be read, so the changes in the watched folders are taken as one: {}",
                    file,
                    PluginCode.reason(e));
            return Links.NONE;
        }
    }

    /** Returns those of the stored revision. */
    public Links atStart() {
        return atStart;
    }

    /** Notes the live links. Nothing is written as long as there has never been a link. */
    void save(Links live, Links found) {
        if (live.equals(stored) || (stored == null && live.equals(Links.NONE) && found.equals(Links.NONE))) {
            return;
        }
        try {
            storage.write(file, Json.write(Map.of("format", FORMAT, "links", live.targets())));
            stored = live;
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                LOG.warn("{} cannot be written, and is tried again at each scan: {}", file, PluginCode.reason(e));
            }
            failing = true;
        }
    }
}
