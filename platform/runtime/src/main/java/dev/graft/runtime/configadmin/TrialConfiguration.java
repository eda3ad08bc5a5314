package dev.graft.runtime.configadmin;

import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.Filter;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ReadOnlyConfigurationException;

/** A configuration that only a dry run's versions see. */
final class TrialConfiguration implements Configuration {
    private final String pid;
    private final @Nullable String factoryPid;
    private final Consumer<Configuration> onUpdate;
    private final Set<ConfigurationAttribute> attributes = ConcurrentHashMap.newKeySet();
    private final AtomicLong changeCount = new AtomicLong(1);
    private volatile @Nullable Configuration unchanged;
    private volatile @Nullable String location;
    private volatile @Nullable Map<String, Object> values;
    private volatile boolean deleted;

    TrialConfiguration(
            String pid, @Nullable String factoryPid, @Nullable String location, Consumer<Configuration> onUpdate) {
        this.pid = pid;
        this.factoryPid = factoryPid;
        this.location = location;
        this.onUpdate = onUpdate;
    }

    TrialConfiguration(Configuration live, Consumer<Configuration> onUpdate) {
        this(live.getPid(), live.getFactoryPid(), live.getBundleLocation(), onUpdate);
        unchanged = live;
        values = TypedValues.of(live.getProperties());
        changeCount.set(live.getChangeCount());
        attributes.addAll(live.getAttributes());
    }

    boolean isDeleted() {
        return deleted;
    }

    boolean matches(Filter filter) {
        Dictionary<String, Object> properties = getProperties();
        if (properties != null && location != null) {
            properties.put(ConfigurationAdmin.SERVICE_BUNDLELOCATION, location);
        }
        return properties != null && filter.match(properties);
    }

    @Override
    public String getPid() {
        return pid;
    }

    @Override
    public @Nullable String getFactoryPid() {
        return factoryPid;
    }

    @Override
    public @Nullable Dictionary<String, Object> getProperties() {
        Map<String, Object> now = values;
        if (now == null) {
            return null;
        }
        Map<String, Object> properties = TypedValues.of(FrameworkUtil.asDictionary(now));
        properties.put(Constants.SERVICE_PID, pid);
        if (factoryPid != null) {
            properties.put(ConfigurationAdmin.SERVICE_FACTORYPID, factoryPid);
        }
        return FrameworkUtil.asDictionary(properties);
    }

    @Override
    public @Nullable Dictionary<String, Object> getProcessedProperties(ServiceReference<?> target) {
        Configuration live = unchanged;
        return live == null ? getProperties() : live.getProcessedProperties(target);
    }

    @Override
    public void update(Dictionary<String, ?> properties) {
        if (attributes.contains(ConfigurationAttribute.READ_ONLY)) {
            throw new ReadOnlyConfigurationException(pid + " is read-only");
        }
        unchanged = null;
        values = TypedValues.of(properties);
        changeCount.incrementAndGet();
        update();
    }

    @Override
    public boolean updateIfDifferent(Dictionary<String, ?> properties) {
        boolean differs = !TypedValues.digest(values).equals(TypedValues.digest(TypedValues.of(properties)));
        if (differs) {
            update(properties);
        }
        return differs;
    }

    @Override
    public void update() {
        onUpdate.accept(this);
    }

    @Override
    public void delete() {
        deleted = true;
        unchanged = null;
        values = null;
    }

    @Override
    public void setBundleLocation(@Nullable String next) {
        location = next;
    }

    @Override
    public @Nullable String getBundleLocation() {
        return location;
    }

    @Override
    public long getChangeCount() {
        return changeCount.get();
    }

    @Override
    public void addAttributes(ConfigurationAttribute... added) {
        attributes.addAll(List.of(added));
    }

    @Override
    public void removeAttributes(ConfigurationAttribute... removed) {
        List.of(removed).forEach(attributes::remove);
    }

    @Override
    public Set<ConfigurationAttribute> getAttributes() {
        return Set.copyOf(attributes);
    }
}
