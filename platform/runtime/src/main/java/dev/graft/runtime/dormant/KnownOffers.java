package dev.graft.runtime.dormant;

import static java.util.stream.Collectors.toMap;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Remembers what each jar of the live revision has offered. Without its file, the jars only count as never run. */
public final class KnownOffers {
    private static final String FILE = "offers.json";
    private static final int FORMAT = 1;

    private final Path file;
    private volatile Map<String, JarOffers> byHash = Map.of();
    private WeakReference<@Nullable Object> savedFor = new WeakReference<>(null);

    public KnownOffers(Path data) {
        this.file = data.resolve(FILE);
        try {
            JsonObject stored = Json.read(Files.readAllBytes(file));
            JsonObject jars = stored.object("jars");
            if (stored.number("format") == FORMAT) {
                byHash = jars.members().keySet().stream().collect(toMap(hash -> hash, hash -> read(jars.object(hash))));
            }
        } catch (NoSuchFileException none) {
            // No server has run here yet.
        } catch (IOException | IllegalArgumentException e) {
            LoggerFactory.getLogger("graft").info("{} is made anew, since it cannot be read: {}", file, e.getMessage());
        }
    }

    private static JarOffers read(JsonObject jar) {
        return new JarOffers(
                jar.objects("services").stream()
                        .map(one -> new JarOffers.Offer(one.text("implementation"), one.text("name")))
                        .toList(),
                Set.copyOf(jar.texts("types")),
                Set.copyOf(jar.texts("pids")),
                Set.copyOf(jar.texts("supplied")),
                true);
    }

    Optional<JarOffers> of(Plugin plugin) {
        return Optional.ofNullable(byHash.get(plugin.sha()));
    }

    /** Returns the components of a jar that had all their services in an earlier run of the server. */
    public Set<String> supplied(Plugin plugin) {
        return of(plugin).map(JarOffers::supplied).orElse(Set.of());
    }

    /** Writes down what the running versions offer, if the routes are others than the last time. */
    public synchronized void save(RoutingTable routes, Collection<Plugin> plugins) {
        if (savedFor.refersTo(routes) || routes.basis().keySet().stream().anyMatch(PluginInstance::isHalted)) {
            return;
        }
        Map<String, JarOffers> next = new TreeMap<>();
        plugins.forEach(plugin -> of(plugin).ifPresent(offers -> next.put(plugin.sha(), offers)));
        routes.basis().keySet().stream()
                .filter(one -> !one.isPlatform() && !one.plugin().library())
                .forEach(one -> next.put(one.plugin().sha(), JarOffers.seen(one)));
        try {
            if (!next.equals(byHash)) {
                Path fresh = Files.writeString(
                        Files.createDirectories(file.resolveSibling("cache")).resolve(FILE),
                        Json.write(Map.of("format", FORMAT, "jars", next)));
                Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
                byHash = next;
            }
            savedFor = new WeakReference<>(routes);
        } catch (IOException e) {
            LoggerFactory.getLogger("graft").debug("{} cannot be written, and is tried again", file, e);
        }
    }
}
