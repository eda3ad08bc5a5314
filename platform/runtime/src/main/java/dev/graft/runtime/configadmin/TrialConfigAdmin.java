package dev.graft.runtime.configadmin;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Filter;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** The Config Admin of a dry run's versions. It copies a configuration when they first touch it, and keeps their writes. */
final class TrialConfigAdmin implements ConfigurationAdmin {
    private final Supplier<ConfigurationAdmin> live;
    private final Consumer<Configuration> onUpdate;
    private final Map<String, TrialConfiguration> copies = new ConcurrentHashMap<>();

    TrialConfigAdmin(Supplier<ConfigurationAdmin> live, Consumer<Configuration> onUpdate) {
        this.live = live;
        this.onUpdate = onUpdate;
    }

    private void copy(@Nullable String filter) throws IOException, InvalidSyntaxException {
        for (Configuration one : requireNonNullElse(live.get().listConfigurations(filter), new Configuration[0])) {
            copies.computeIfAbsent(one.getPid(), pid -> new TrialConfiguration(one, onUpdate));
        }
    }

    private Configuration get(String pid, @Nullable String factoryPid, @Nullable String location) throws IOException {
        try {
            copy(ConfigPublisher.filter(pid));
        } catch (InvalidSyntaxException e) {
            throw new IllegalArgumentException(e);
        }
        return copies.compute(
                pid,
                (same, known) -> known == null || known.isDeleted()
                        ? new TrialConfiguration(pid, factoryPid, location, onUpdate)
                        : known);
    }

    @Override
    public Configuration @Nullable [] listConfigurations(@Nullable String filter)
            throws IOException, InvalidSyntaxException {
        copy(filter);
        Filter test = FrameworkUtil.createFilter(requireNonNullElse(filter, "(service.pid=*)"));
        Configuration[] found =
                copies.values().stream().filter(one -> one.matches(test)).toArray(Configuration[]::new);
        return found.length == 0 ? null : found;
    }

    @Override
    public Configuration createFactoryConfiguration(String factoryPid) throws IOException {
        return createFactoryConfiguration(factoryPid, null);
    }

    @Override
    public Configuration createFactoryConfiguration(String factoryPid, @Nullable String location) throws IOException {
        return get(factoryPid + "." + UUID.randomUUID(), factoryPid, location);
    }

    @Override
    public Configuration getConfiguration(String pid) throws IOException {
        return get(pid, null, null);
    }

    @Override
    public Configuration getConfiguration(String pid, @Nullable String location) throws IOException {
        return get(pid, null, location);
    }

    @Override
    public Configuration getFactoryConfiguration(String factoryPid, String name) throws IOException {
        return getFactoryConfiguration(factoryPid, name, null);
    }

    @Override
    public Configuration getFactoryConfiguration(String factoryPid, String name, @Nullable String location)
            throws IOException {
        return get(factoryPid + "~" + name, factoryPid, location);
    }
}
