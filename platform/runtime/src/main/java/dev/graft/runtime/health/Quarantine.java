package dev.graft.runtime.health;

import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/** The builds of plugins that must not start until an operator asks for it, each with the reason. */
public final class Quarantine {
    /** The name of the file of those that stay out across restarts. */
    public static final String FILE = "quarantine.json";

    private static final int FORMAT = 1;

    private final Storage storage;
    private final Path file;
    private final Map<String, String> lasting = new TreeMap<>();
    private final Map<String, String> causes = new ConcurrentHashMap<>();

    /** Starts from what is below {@code data}, and writes below {@code state}. */
    public Quarantine(Storage storage, Path data, Path state) throws IOException {
        this.storage = storage;
        this.file = state.resolve(FILE);
        try {
            lasting.putAll(read(storage, data.resolve(FILE)));
        } catch (DamagedFileException e) {
            LoggerFactory.getLogger("graft").warn("{}; the plugins in it are tried again", e.getMessage());
        }
        causes.putAll(lasting);
    }

    /** Returns the reasons in a file, by the hashes of the jars. */
    public static Map<String, String> read(Storage storage, Path file) throws IOException {
        Optional<byte[]> bytes = storage.read(file);
        Map<String, String> causes = new TreeMap<>();
        try {
            if (bytes.isPresent()) {
                JsonObject jars = Json.read(bytes.get()).object("jars");
                jars.members().keySet().forEach(sha -> causes.put(sha, jars.text(sha)));
            }
            return causes;
        } catch (IOException | IllegalArgumentException e) {
            throw new DamagedFileException(file, "is damaged (" + e.getMessage() + ")");
        }
    }

    /** Returns why a plugin must not run, if it must not. */
    public Optional<Fault> fault(Plugin plugin) {
        return Optional.ofNullable(causes.get(plugin.sha()))
                .map(cause -> Fault.of(plugin, Set.of(), plugin + " is set aside: " + cause));
    }

    public boolean isEmpty() {
        return causes.isEmpty();
    }

    /** Keeps a plugin out for as long as this process runs. */
    public void add(Plugin plugin, String cause) {
        causes.put(plugin.sha(), cause);
    }

    synchronized void addForGood(String sha, String cause) {
        causes.put(sha, cause);
        lasting.put(sha, cause);
        save();
    }

    public synchronized void release(Plugin plugin) {
        causes.remove(plugin.sha());
        if (lasting.remove(plugin.sha()) != null) {
            save();
        }
    }

    private void save() {
        try {
            storage.write(file, Json.pretty(Map.of("format", FORMAT, "jars", lasting)));
        } catch (IOException e) {
            LoggerFactory.getLogger("graft")
                    .warn("the next start will not know which plugins are set aside: {}", PluginCode.reason(e));
        }
    }
}
