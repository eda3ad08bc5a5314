package dev.graft.runtime.configadmin;

import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.staging.Watchdog;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.store.journal.StoredConfiguration;
import dev.graft.store.journal.StoredConfiguration.Attributes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationPlugin;
import org.osgi.service.cm.ManagedService;

/** Gives Config Admin the operators' settings. Whatever bundles have written by then stays above them. */
public final class ConfigPublisher {
    private static final Duration UNBINDING = Duration.ofMillis(500);

    private final BundleContext context;
    private final ConfigAdminGateway gateway;
    private final Configurations configurations;
    private final ConfigPersistence persistence;
    private final Watchdog watchdog;
    private final AtomicLong publications = new AtomicLong();
    // A search for them would pass through the hooks of plugins.
    private final AtomicInteger configurationPlugins = new AtomicInteger();
    private boolean started;

    public ConfigPublisher(
            BundleContext context, ConfigAdminGateway gateway, Configurations configurations, Watchdog watchdog) {
        this.context = context;
        this.gateway = gateway;
        this.configurations = configurations;
        this.persistence = gateway.persistence();
        this.watchdog = watchdog;
        context.addServiceListener((AllServiceListener) event -> {
            if (event.getType() != ServiceEvent.MODIFIED
                    && ServiceReferences.types(event.getServiceReference())
                            .contains(ConfigurationPlugin.class.getName())) {
                configurationPlugins.addAndGet(event.getType() == ServiceEvent.REGISTERED ? 1 : -1);
            }
        });
    }

    /** Brings these PIDs up to date. It leaves alone those that are so already. */
    public void publish(Settings settings, Set<Long> beaten, Set<String> names) {
        configurations.beat(beaten);
        forEach(names, (admin, name) -> publish(admin, name, settings.of(name)));
    }

    /** Goes back to the settings before a change. After a start there are none, and nothing stored is changed. */
    public void restore(Settings settings, Set<Long> beaten, Set<String> names) {
        if (started) {
            names.forEach(name -> gateway.restoring(configurations.get(name)));
            publish(settings, beaten, names);
        } else {
            forEach(withStored(names), (admin, name) -> asGraft(() -> delete(admin, configurations.get(name))));
        }
    }

    /** Returns the PIDs, and until a change has gone live, all that are stored. */
    public Set<String> withStored(Set<String> names) {
        Set<String> all = new TreeSet<>(names);
        if (!started) {
            configurations.log().all().forEach(one -> all.add(one.name()));
        }
        return all;
    }

    /** Ends a change. If it has gone live, the configurations that it took away are forgotten. */
    public void endChange(Settings live, boolean switched) {
        Set<String> published = configurations.endChange();
        started |= switched;
        for (String name : started ? published : Set.<String>of()) {
            persistence.as(ConfigPersistence.Access.GRAFT, () -> {
                if (gateway.digest(name).isEmpty() && live.of(name).problems().isEmpty()) {
                    if (switched) {
                        gateway.deleted(configurations.get(name).pid());
                    }
                    configurations.forget(name);
                }
            });
        }
    }

    private interface Step {
        void run(ConfigurationAdmin admin, String name) throws IOException;
    }

    private void forEach(Set<String> names, Step step) {
        if (names.isEmpty()) {
            return;
        }
        long publication = publications.incrementAndGet();
        watchdog.run("publish settings", () -> {
            ConfigurationAdmin admin = gateway.admin();
            // A thread that was given up on must not go on with its settings if it is ever let go.
            names.stream().takeWhile(name -> publications.get() == publication).forEach(name -> {
                try {
                    step.run(admin, name);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        });
    }

    private void asGraft(ConfigPersistence.Work<IOException> work) throws IOException {
        persistence.as(ConfigPersistence.Access.GRAFT, work);
    }

    /** Each event ends a turn, so whatever a step decides on is read within that step. */
    private void publish(ConfigurationAdmin admin, String name, Effective effective) throws IOException {
        asGraft(() -> {
            Map<String, Object> wanted = configurations.supply(name, effective);
            StoredConfiguration stored = configurations.get(name);
            if (wanted == null
                    && stored.attributes().isPresent()
                    && stored.digest().isEmpty()) {
                var unused = configuration(admin, stored);
            } else if (wanted == null) {
                delete(admin, stored);
            } else if (!TypedValues.digest(wanted).equals(persistence.digest(stored.pid()))) {
                Configuration configuration = configuration(admin, stored);
                if (!configuration.getAttributes().isEmpty()) {
                    configuration.removeAttributes(Configuration.ConfigurationAttribute.READ_ONLY);
                }
                persistence.as(
                        ConfigPersistence.Access.PUBLICATION,
                        () -> configuration.update(FrameworkUtil.asDictionary(wanted)));
            }
        });
        asGraft(() -> restoreAttributes(admin, configurations.get(name)));
    }

    private void restoreAttributes(ConfigurationAdmin admin, StoredConfiguration stored) throws IOException {
        Attributes held = persistence.attributes(stored.pid()).orElse(null);
        Attributes wanted = stored.attributes().orElse(null);
        if (held == null || wanted == null) {
            return;
        }
        if (wanted.readOnly() && !held.readOnly()) {
            configuration(admin, stored).addAttributes(Configuration.ConfigurationAttribute.READ_ONLY);
        } else if (held.readOnly() && !wanted.readOnly()) {
            configuration(admin, stored).removeAttributes(Configuration.ConfigurationAttribute.READ_ONLY);
        }
        if (!Objects.equals(held.location(), wanted.location())) {
            configuration(admin, stored).setBundleLocation(wanted.location());
        }
    }

    private void delete(ConfigurationAdmin admin, StoredConfiguration stored) throws IOException {
        if (persistence.exists(stored.pid())) {
            admin.getConfiguration(stored.pid(), null).delete();
        }
    }

    /** Returns a configuration, which is made as it is stored if Config Admin does not have it. */
    private Configuration configuration(ConfigurationAdmin admin, StoredConfiguration stored) throws IOException {
        Attributes attributes = stored.attributes().orElse(Attributes.SHARED);
        String binding = attributes.binding();
        String factoryPid = stored.factoryPid();
        if (!persistence.exists(stored.pid())) {
            if (binding != null && context.getBundle(binding) != null) {
                persistence.bind(stored.pid(), binding);
            } else if (binding != null) {
                configurations.describe(
                        stored.pid(),
                        factoryPid,
                        new Attributes(attributes.location(), null, attributes.readOnly()),
                        Configurations.Writer.UNKNOWN,
                        false);
            }
            if (factoryPid != null) {
                Internals.createFactoryConfiguration(admin, stored.pid(), factoryPid, attributes.location());
            }
        }
        return admin.getConfiguration(stored.pid(), attributes.location());
    }

    /** Frees what is bound to a plugin that has been removed, though its bundle stays installed for a moment. */
    public void unbind(PluginInstance removed) {
        if (removed.bundle().getState() == Bundle.UNINSTALLED) {
            // Config Admin has seen to it, and another bundle may have the location by now.
            return;
        }
        var unused = Task.start(
                        "unbind " + removed,
                        null,
                        () -> gateway.unbind(removed.bundle().getLocation()))
                .join(UNBINDING);
    }

    /** Returns the location that a configuration is bound to, if that keeps it from other bundles. */
    public Optional<String> binding(String name) {
        return persistence
                .attributes(configurations.get(name).pid())
                .map(attributes -> attributes.location() != null ? attributes.location() : attributes.binding())
                .filter(location -> !location.startsWith("?"));
    }

    /** Returns the values that {@code ConfigurationPlugin}s give a service in place of those of a PID. */
    public Map<String, Object> amendments(String pid, ServiceReference<?> target) {
        if (persistence.digest(pid).isEmpty() || configurationPlugins.get() == 0) {
            return Map.of();
        }
        return watchdog.call("apply configuration plugins", () -> {
            try {
                Configuration[] found = gateway.admin().listConfigurations(filter(pid));
                return found == null ? Map.of() : amendments(found[0], target);
            } catch (IOException | InvalidSyntaxException e) {
                throw new IllegalStateException(pid + " cannot be read from Config Admin", e);
            }
        });
    }

    private static Map<String, Object> amendments(Configuration configuration, ServiceReference<?> target) {
        Map<String, Object> before = TypedValues.of(configuration.getProperties());
        Map<String, Object> amended = TypedValues.of(configuration.getProcessedProperties(target));
        // A bundle may write meanwhile, and that is no amendment.
        Map<String, Object> after = TypedValues.of(configuration.getProperties());
        amended.entrySet()
                .removeIf(entry -> Stream.of(before, after)
                        .anyMatch(raw -> Objects.deepEquals(entry.getValue(), raw.get(entry.getKey()))));
        return amended;
    }

    static String filter(String pid) {
        return "(service.pid=" + pid.replaceAll("[\\\\*()]", "\\\\$0") + ")";
    }

    /** Starts Config Admin if a plugin has stopped it, so that no version starts without its settings. */
    public void ensureRunning() {
        if (!gateway.isRunning()) {
            watchdog.run("start Config Admin", gateway::admin);
        }
    }

    /** Waits until Config Admin has delivered all that it has been given. It has one queue, so a newcomer is last. */
    public void flush() {
        if (!gateway.isRunning()) {
            return;
        }
        watchdog.run("deliver settings", () -> {
            CountDownLatch reached = new CountDownLatch(1);
            ServiceRegistration<?> marker = context.registerService(
                    ManagedService.class,
                    none -> reached.countDown(),
                    FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_PID, "graft.flush")));
            try {
                boolean waiting = true;
                while (waiting) {
                    // A plugin may stop Config Admin, and its queue with it.
                    waiting = !reached.await(1, TimeUnit.SECONDS) && gateway.isRunning();
                }
            } catch (InterruptedException givenUp) {
                Thread.currentThread().interrupt();
            } finally {
                marker.unregister();
            }
        });
    }
}
