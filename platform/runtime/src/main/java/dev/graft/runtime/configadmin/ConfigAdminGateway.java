package dev.graft.runtime.configadmin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.felix.StandIns;
import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.store.journal.StoredConfiguration;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Dictionary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.felix.cm.PersistenceManager;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.SynchronousConfigurationListener;

/**
 * Stands before Felix's Config Admin. It tells the persistence which bundle a call is from, gives the versions of a dry
 * run a copy to write to, and keeps a binding while any version of its plugin is installed.
 */
public final class ConfigAdminGateway {
    private static final String API = "org.osgi.service.cm.";
    private static final String SYMBOLIC_NAME = "org.apache.felix.configadmin";
    private static final Set<String> READS = Set.of(
            "getPid",
            "getFactoryPid",
            "getBundleLocation",
            "getProperties",
            "getProcessedProperties",
            "getChangeCount",
            "getAttributes",
            "listConfigurations");

    private final BundleContext context;
    private final PluginBundles pluginBundles;
    private final Configurations configurations;
    private final ConfigPersistence persistence;
    private final Bundle bundle;
    // By PID, the configurations that a rejection has deleted, or made again. Bundles' objects for them must go on
    // working.
    private final Map<String, StoredConfiguration> restored = new ConcurrentHashMap<>();
    // By PID, the id of the version that has updated it as it started.
    private final Map<String, Long> startWriters = new ConcurrentHashMap<>();
    private volatile @Nullable TrialConfigAdmin trial;

    /** Gives Config Admin its persistence, without which it does not offer its service. */
    public ConfigAdminGateway(BundleContext context, PluginBundles pluginBundles, Configurations configurations) {
        this.context = context;
        this.pluginBundles = pluginBundles;
        this.configurations = configurations;
        this.persistence = new ConfigPersistence(configurations);
        this.bundle = Stream.of(context.getBundles())
                .filter(one -> SYMBOLIC_NAME.equals(one.getSymbolicName()))
                .findFirst()
                .orElseThrow();
        Bundle own = context.getBundle();
        pluginBundles.control().intercept((user, reference, real) -> {
            Object service = real.get();
            if (service instanceof ConfigurationAdmin admin
                    && !user.equals(own)
                    && bundle.equals(reference.getBundle())) {
                return forBundle(user, admin);
            }
            return service instanceof SynchronousConfigurationListener && user.equals(bundle)
                    ? outOfTurn(service)
                    : service;
        });
        org.osgi.framework.hooks.bundle.EventHook keepBindings = (event, listeners) -> {
            if (event.getType() == BundleEvent.UNINSTALLED
                    && context.getBundle(event.getBundle().getLocation()) != null) {
                listeners.remove(bundle.getBundleContext());
            }
        };
        context.registerService(org.osgi.framework.hooks.bundle.EventHook.class, keepBindings, null);
        context.registerService(
                PersistenceManager.class,
                persistence,
                FrameworkUtil.asDictionary(Map.of(PersistenceManager.PROPERTY_NAME, ConfigPersistence.NAME)));
    }

    ConfigPersistence persistence() {
        return persistence;
    }

    public boolean isConfigAdmin(Bundle other) {
        return bundle.equals(other);
    }

    public boolean isRunning() {
        return bundle.getState() == Bundle.ACTIVE;
    }

    public List<String> problems() {
        return isRunning()
                ? List.of()
                : List.of(
                        "a plugin has stopped Config Admin; the next change of settings, or start of a plugin, starts it again");
    }

    /** Returns the service itself, and starts it if a plugin has stopped it. That runs plugins' listeners. */
    ConfigurationAdmin admin() {
        try {
            if (!isRunning()) {
                bundle.start(Bundle.START_TRANSIENT);
            }
        } catch (BundleException e) {
            throw new IllegalStateException("Config Admin cannot be started", e);
        }
        return context.getService(reference());
    }

    /** Returns the service's reference. A search for it would pass through the hooks of plugins. */
    @SuppressWarnings("unchecked") // Its type is looked at.
    public ServiceReference<ConfigurationAdmin> reference() {
        return (ServiceReference<ConfigurationAdmin>) ServiceReferences.registered(bundle).stream()
                .filter(reference -> ServiceReferences.types(reference).contains(ConfigurationAdmin.class.getName()))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("Config Admin offers no service"));
    }

    /** Tells whether the event that this thread delivers is of Graft's own making. */
    public boolean isPublishing() {
        return persistence.access().writer() == null;
    }

    /** Returns a hash of the values that Config Admin holds for a configuration; empty if it holds none. */
    public String digest(String name) {
        return persistence.digest(configurations.get(name).pid());
    }

    /** Frees the configurations that are bound to a location, as its bundle's uninstallation will. That runs listeners. */
    void unbind(String location) throws IOException {
        for (StoredConfiguration one : configurations.log().all()) {
            persistence.as(ConfigPersistence.Access.UNKNOWN, () -> {
                StoredConfiguration.Attributes now =
                        persistence.attributes(one.pid()).orElse(null);
                if (now != null && location.equals(now.binding()) && isRunning()) {
                    admin().getConfiguration(one.pid(), null).setBundleLocation(now.location());
                }
            });
        }
    }

    /** From now on gives staged versions a copy of Config Admin, and tells of what they write to it. */
    public void beginDryRun(Consumer<Configuration> onUpdate) {
        trial = new TrialConfigAdmin(this::admin, onUpdate);
    }

    public void endDryRun() {
        trial = null;
    }

    private Object outOfTurn(Object listener) {
        return StandIns.of(listener, API, (method, arguments) -> {
            persistence.endTurn();
            return StandIns.invoke(listener, method, arguments);
        });
    }

    private Object forBundle(Bundle user, ConfigurationAdmin admin) {
        PluginInstance instance = pluginBundles.of(user);
        TrialConfigAdmin copy = trial;
        if (copy != null && instance != null && instance.state().isStaged()) {
            return StandIns.of(admin, API, (method, arguments) -> StandIns.invoke(copy, method, arguments));
        }
        return ConfiguratorView.isFor(user)
                ? new ConfiguratorView(
                                configurations,
                                persistence,
                                user,
                                () -> instance != null && instance.state().isStaged())
                        .of(inNameOf(user, admin))
                : inNameOf(user, admin);
    }

    /** Notes a configuration that a rejection is about to put back. */
    void restoring(StoredConfiguration configuration) {
        if (persistence.exists(configuration.pid())
                || configuration.attributes().isPresent()) {
            restored.put(configuration.pid(), configuration);
        }
    }

    /** Notes that a configuration is gone for good. */
    void deleted(String pid) {
        restored.remove(pid);
        startWriters.remove(pid);
    }

    private Object inNameOf(Bundle user, ConfigurationAdmin admin) {
        return StandIns.of(admin, API, (method, arguments) -> {
            Object result = call(user, admin, method, arguments);
            if (result instanceof Configuration[] several) {
                return Stream.of(several).map(one -> inNameOf(user, admin, one)).toArray(Configuration[]::new);
            }
            return result instanceof Configuration one ? inNameOf(user, admin, one) : result;
        });
    }

    private Configuration inNameOf(Bundle user, ConfigurationAdmin admin, Configuration first) {
        String pid = pid(first);
        AtomicReference<Configuration> current = new AtomicReference<>(first);
        return (Configuration) StandIns.of(first, API, (method, arguments) -> {
            StoredConfiguration stored = restored.get(pid);
            if (stored != null && pid(requireNonNull(current.get())).isEmpty()) {
                persistence.as(ConfigPersistence.Access.UNKNOWN, () -> current.set(again(admin, stored)));
            }
            return call(user, requireNonNull(current.get()), method, arguments);
        });
    }

    /** Returns a configuration's PID; empty if it has been deleted. */
    private static String pid(Configuration configuration) {
        try {
            return configuration.getPid();
        } catch (IllegalStateException deleted) {
            return "";
        }
    }

    private static Configuration again(ConfigurationAdmin admin, StoredConfiguration stored) throws IOException {
        String location = stored.attributes()
                .map(StoredConfiguration.Attributes::location)
                .orElse(null);
        String factoryPid = stored.factoryPid();
        if (factoryPid != null) {
            Internals.createFactoryConfiguration(admin, stored.pid(), factoryPid, location);
        }
        return location == null ? admin.getConfiguration(stored.pid()) : admin.getConfiguration(stored.pid(), location);
    }

    private @Nullable Object call(Bundle user, Object target, Method method, Object[] arguments) throws Throwable {
        return READS.contains(method.getName())
                ? StandIns.invoke(target, method, arguments)
                : change(user, target, method, arguments);
    }

    /** On Felix the old version stops before the new one starts, so its deletion would not take the new one's values. */
    private boolean isSuccessors(@Nullable PluginInstance stopping, String pid) {
        Long writer = startWriters.get(pid);
        return stopping != null
                && stopping.state().isRetired()
                && stopping.bundle().getState() == Bundle.STOPPING
                && Stream.ofNullable(context.getBundle(stopping.bundle().getLocation()))
                        .anyMatch(newest ->
                                !newest.equals(stopping.bundle()) && Objects.equals(writer, newest.getBundleId()));
    }

    private @Nullable Object change(Bundle user, Object target, Method method, Object[] arguments) throws Throwable {
        PluginInstance instance = pluginBundles.of(user);
        if (instance != null && instance.isRejected()) {
            throw new IllegalStateException(instance + " was rejected, and may change no configuration");
        }
        boolean updates = method.getName().startsWith("update") && arguments.length == 1;
        if (updates && arguments[0] instanceof Dictionary<?, ?> values) {
            // It may be of a class of the bundle's, whose code must not run while other writers wait.
            Map<Object, Object> copy = new LinkedHashMap<>();
            Collections.list(values.keys()).forEach(key -> copy.put(key, values.get(key)));
            arguments[0] = FrameworkUtil.asDictionary(copy);
        }
        Configurations.Writer writer = new Configurations.Writer(
                requireNonNullElse(user.getSymbolicName(), ""),
                instance != null && instance.state().isStaged(),
                null);
        AtomicReference<@Nullable Object> result = new AtomicReference<>();
        persistence.<Throwable>as(
                new ConfigPersistence.Access(writer, updates, target instanceof Configuration), () -> {
                    if (target instanceof Configuration configuration
                            && method.getName().equals("delete")) {
                        // This throws what the deletion would, if it is deleted already or Config Admin has stopped.
                        var unused = configuration.getBundleLocation();
                        if (isSuccessors(instance, configuration.getPid())) {
                            return;
                        }
                        configurations.delete(configuration.getPid(), configuration.getFactoryPid(), writer);
                        deleted(configuration.getPid());
                    } else if (target instanceof Configuration configuration && updates && writer.staged()) {
                        startWriters.put(configuration.getPid(), user.getBundleId());
                    }
                    result.set(StandIns.invoke(target, method, arguments));
                });
        return result.get();
    }
}
