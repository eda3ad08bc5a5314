package dev.graft.runtime.delivery;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.staging.Watchdog;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Setting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.SynchronousConfigurationListener;

/** Keeps Config Admin equal to the settings, and reports what others write there. */
public final class ConfigPublisher {
    // Both versions of a plugin must see a configuration, so it is bound to no bundle's location.
    private static final String ANY_LOCATION = "?";
    private static final Set<String> AUTOMATIC = Set.of(
            Constants.SERVICE_PID, ConfigurationAdmin.SERVICE_FACTORYPID, ConfigurationAdmin.SERVICE_BUNDLELOCATION);

    private final BundleContext context;
    private final ConfigurationAdmin admin;
    private final Map<String, Map<String, Object>> held = new ConcurrentHashMap<>();
    private final Map<String, String> generatedPids = new ConcurrentHashMap<>();
    private final Set<String> deleted = ConcurrentHashMap.newKeySet();
    private final Set<String> behind = ConcurrentHashMap.newKeySet();
    private final Map<String, Long> counts = new ConcurrentHashMap<>();
    private final ThreadLocal<Boolean> publishing = ThreadLocal.withInitial(() -> false);
    private final AtomicLong publications = new AtomicLong();
    private final Watchdog watchdog;
    private final ServiceReference<ConfigurationAdmin> source;

    /**
     * What a bundle has written.
     *
     * @param values the keys that differ from before, with nothing for one that is gone; null if all was deleted
     */
    public record Write(String pid, @Nullable Map<String, Optional<Object>> values) {}

    public ConfigPublisher(BundleContext context, Watchdog watchdog) {
        this.context = context;
        this.watchdog = watchdog;
        this.source = context.getServiceReference(ConfigurationAdmin.class);
        this.admin = context.getService(source);
    }

    /** Tells of each write by another bundle, on the writer's thread. */
    public void listen(Consumer<Write> listener) {
        SynchronousConfigurationListener spy = event -> {
            if (!publishing.get() && event.getType() != ConfigurationEvent.CM_LOCATION_CHANGED) {
                listener.accept(written(event));
            }
        };
        context.registerService(SynchronousConfigurationListener.class, spy, null);
    }

    private Write written(ConfigurationEvent event) {
        String pid = name(event.getPid(), event.getFactoryPid());
        if (event.getType() == ConfigurationEvent.CM_DELETED) {
            held.remove(pid);
            deleted.add(pid);
            return new Write(pid, null);
        }
        if (!pid.equals(event.getPid())) {
            generatedPids.put(pid, event.getPid());
        }
        try {
            // Felix lists copies, and a write through one does not reach the object that getConfiguration returns.
            Configuration cached = admin.getConfiguration(event.getPid(), ANY_LOCATION);
            Configuration[] listed =
                    admin.listConfigurations("(service.pid=" + event.getPid().replaceAll("[\\\\*()]", "\\\\$0") + ")");
            Configuration configuration = listed == null ? cached : listed[0];
            if (configuration.getChangeCount() != cached.getChangeCount()) {
                behind.add(pid);
            }
            counts.merge(pid, configuration.getChangeCount(), Math::max);
            Map<String, Object> now = values(configuration.getProperties());
            Map<String, Object> before = requireNonNullElse(held.put(pid, now), Map.of());
            Map<String, Optional<Object>> changes = new LinkedHashMap<>();
            before.keySet().stream()
                    .filter(key -> !now.containsKey(key))
                    .forEach(key -> changes.put(key, Optional.empty()));
            now.forEach((key, value) -> {
                if (!Objects.deepEquals(value, before.get(key))) {
                    changes.put(key, Optional.of(value));
                }
            });
            return new Write(pid, changes);
        } catch (IOException | InvalidSyntaxException e) {
            throw new IllegalStateException(pid + " cannot be read from Config Admin", e);
        }
    }

    /** Returns Graft's name for a configuration, which for a factory's is always {@code FACTORY~NAME}. */
    static String name(String pid, @Nullable String factory) {
        return factory == null || !pid.startsWith(factory + ".")
                ? pid
                : factory + "~" + pid.substring(factory.length() + 1);
    }

    /** Makes Config Admin hold these PIDs as the settings have them. It leaves alone those that it holds so already. */
    public void publish(Settings settings, Set<String> pids) {
        if (pids.isEmpty()) {
            return;
        }
        long publication = publications.incrementAndGet();
        watchdog.run("publish settings", () -> {
            publishing.set(true);
            // A thread that was given up on must not go on with its settings if it is ever let go.
            pids.stream().takeWhile(pid -> publications.get() == publication).forEach(pid -> {
                try {
                    publish(pid, wanted(settings, pid));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        });
    }

    private void publish(String pid, @Nullable Map<String, Object> wanted) throws IOException {
        if (wanted != null) {
            Configuration configuration = configuration(pid);
            if (!ANY_LOCATION.equals(configuration.getBundleLocation())) {
                configuration.setBundleLocation(ANY_LOCATION);
            }
            boolean differs = !fingerprint(wanted).equals(fingerprint(held.put(pid, wanted)));
            if (behind.remove(pid) || differs) {
                // Declarative Services ignores a change count below the last, which a deletion has reset.
                do {
                    configuration.update(FrameworkUtil.asDictionary(wanted));
                } while (configuration.getChangeCount() <= counts.getOrDefault(pid, 0L));
                counts.merge(pid, configuration.getChangeCount(), Math::max);
            }
        } else if (held.remove(pid) != null) {
            configuration(pid).delete();
            deleted.add(pid);
        }
    }

    private Configuration configuration(String pid) throws IOException {
        String generated = generatedPids.get(pid);
        if (generated != null && !deleted.contains(pid) && held.containsKey(pid)) {
            return admin.getConfiguration(generated, ANY_LOCATION);
        }
        String[] parts = pid.split("~", 2);
        return parts.length == 1
                ? admin.getConfiguration(pid, ANY_LOCATION)
                : admin.getFactoryConfiguration(parts[0], parts[1], ANY_LOCATION);
    }

    /** Returns the PIDs that Config Admin would hold differently, or has lost, since the earlier settings. */
    public Set<String> moved(Settings before, Settings after) {
        return after.changed().stream()
                .filter(pid -> deleted.contains(pid)
                        || !fingerprint(wanted(before, pid)).equals(fingerprint(wanted(after, pid))))
                .collect(toSet());
    }

    /** Returns the events that bring a listener up to date on a PID. */
    List<ConfigurationEvent> events(String pid) {

        String factory = pid.contains("~") ? Keys.declared(pid) : null;
        List<ConfigurationEvent> events = new ArrayList<>();
        if (!held.containsKey(pid)) {
            counts.remove(pid);
        }
        if (deleted.remove(pid) && (!held.containsKey(pid) || generatedPids.containsKey(pid))) {
            events.add(new ConfigurationEvent(
                    source,
                    ConfigurationEvent.CM_DELETED,
                    factory,
                    requireNonNullElse(generatedPids.remove(pid), pid)));
        }
        if (held.containsKey(pid)) {
            events.add(new ConfigurationEvent(
                    source, ConfigurationEvent.CM_UPDATED, factory, generatedPids.getOrDefault(pid, pid)));
        }
        return events;
    }

    /** Waits until Config Admin has delivered all that it has been given. It has one queue, so a newcomer is last. */
    void flush() {
        watchdog.run("deliver settings", () -> {
            CountDownLatch reached = new CountDownLatch(1);
            ServiceRegistration<?> marker = ManagedServiceRelay.register(
                    context, ManagedService.class, none -> reached.countDown(), "graft.flush");
            try {
                reached.await();
            } catch (InterruptedException givenUp) {
                Thread.currentThread().interrupt();
            } finally {
                marker.unregister();
            }
        });
    }

    /** Returns what Config Admin should hold for a PID, or null for no configuration. */
    static @Nullable Map<String, Object> wanted(Settings settings, String pid) {
        Effective effective = settings.of(pid);
        if (effective.layers().isEmpty() || !effective.problems().isEmpty()) {
            return null;
        }
        Map<String, Object> values = new HashMap<>();
        effective
                .flat()
                .forEach((key, setting) ->
                        values.put(key, setting.list() ? setting.texts().toArray(String[]::new) : setting.value()));
        for (Assignment assignment : settings.assignments(pid)) {
            Setting setting = effective.find(assignment.key());
            if (setting != null && !assignment.type().equals(Assignment.TEXT)) {
                values.put(setting.key(), TypedValues.decode(assignment));
            }
        }
        values.keySet().removeAll(AUTOMATIC);
        return values;
    }

    static Map<String, Object> values(@Nullable Dictionary<String, ?> properties) {
        Map<String, Object> values = new HashMap<>(properties == null ? Map.of() : FrameworkUtil.asMap(properties));
        values.keySet().removeAll(AUTOMATIC);
        return values;
    }

    /** Returns the values in a form that {@code equals} compares, arrays included. */
    static Object fingerprint(@Nullable Map<String, Object> values) {
        return values == null
                ? "absent"
                : values.entrySet().stream()
                        .map(entry -> TypedValues.encode(entry.getKey(), entry.getValue()))
                        .collect(toSet());
    }
}
