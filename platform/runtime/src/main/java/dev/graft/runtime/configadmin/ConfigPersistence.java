package dev.graft.runtime.configadmin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.store.journal.StoredConfiguration;
import dev.graft.store.journal.StoredConfiguration.Attributes;
import java.io.IOException;
import java.util.Collections;
import java.util.Dictionary;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.felix.cm.PersistenceManager;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ConfigurationAdmin;

/**
 * Config Admin's persistence. Felix tells it of each write before anyone else, and takes the change count from what it
 * hands over. It starts empty, since values come from the first change's publication.
 */
final class ConfigPersistence implements PersistenceManager {
    /** The name that the launcher tells Config Admin to wait for. */
    static final String NAME = "graft";

    private static final String BINDINGS = "org_apache_felix_cm_impl_DynamicBindings";
    private static final String NO_VALUES = "_felix_.cm.newConfiguration";
    private static final ThreadLocal<@Nullable Access> ACCESS = new ThreadLocal<>();

    private final Configurations configurations;
    private final Map<String, Held> held = new ConcurrentHashMap<>();
    // Config Admin works on this very table.
    private final Map<String, String> bindings = new ConcurrentHashMap<>();

    private final ReentrantLock turn = new ReentrantLock();

    /**
     * Who calls Config Admin on a thread.
     *
     * @param writer null for Graft itself
     * @param updates whether the call gives new values
     * @param durable whether a change of attributes must outlast a power cut
     */
    record Access(Configurations.@Nullable Writer writer, boolean updates, boolean durable) {
        static final Access UNKNOWN = new Access(Configurations.Writer.UNKNOWN, false, false);
        static final Access GRAFT = new Access(null, false, false);
        static final Access PUBLICATION = new Access(null, true, false);
    }

    /** A configuration as Felix has handed it over. The digest is empty while it has no values. */
    private record Held(Map<String, Object> properties, String digest) {}

    /** A call of Config Admin. */
    @FunctionalInterface
    interface Work<E extends Throwable> {
        void run() throws E;
    }

    ConfigPersistence(Configurations configurations) {
        this.configurations = configurations;
    }

    /**
     * Calls Config Admin in someone's name. Felix stores values and then takes them in two steps, so calls take turns:
     * otherwise it could end with other values than the stored ones.
     */
    <E extends Throwable> void as(Access caller, Work<E> work) throws E {
        Access outer = ACCESS.get();
        boolean nested = turn.isHeldByCurrentThread();
        if (!nested) {
            turn.lock();
        }
        ACCESS.set(caller);
        try {
            work.run();
        } finally {
            ACCESS.set(outer);
            if (!nested) {
                endTurn();
            }
        }
    }

    /** Lets the next call go ahead. It comes before any listener, which may hang. */
    void endTurn() {
        if (turn.isHeldByCurrentThread()) {
            turn.unlock();
        }
    }

    Access access() {
        return requireNonNullElse(ACCESS.get(), Access.UNKNOWN);
    }

    /** Returns a hash of a configuration's values; empty if it has none. */
    String digest(String pid) {
        Held known = held.get(pid);
        return known == null ? "" : known.digest();
    }

    /** Returns a configuration's attributes, if it exists. */
    Optional<Attributes> attributes(String pid) {
        return Optional.ofNullable(held.get(pid)).map(known -> attributes(pid, known.properties()));
    }

    private Attributes attributes(String pid, Map<String, Object> properties) {
        return new Attributes(
                (String) properties.get(ConfigurationAdmin.SERVICE_BUNDLELOCATION),
                bindings.get(pid),
                properties.containsKey(TypedValues.READ_ONLY));
    }

    /** Has a configuration that is about to be made come bound to a location. */
    void bind(String pid, String location) {
        bindings.put(pid, location);
    }

    @Override
    public boolean exists(String pid) {
        return pid.equals(BINDINGS) || held.containsKey(pid);
    }

    @Override
    public @Nullable Dictionary<String, ?> load(String pid) {
        Held known = held.get(pid);
        return pid.equals(BINDINGS) ? FrameworkUtil.asDictionary(bindings) : known == null ? null : copy(known);
    }

    private static Dictionary<String, Object> copy(Held known) {
        return FrameworkUtil.asDictionary(new HashMap<>(known.properties()));
    }

    @Override
    public Enumeration<?> getDictionaries() {
        return Collections.enumeration(
                held.values().stream().map(ConfigPersistence::copy).toList());
    }

    @Override
    @SuppressWarnings({"rawtypes", "unchecked"}) // The signature is Felix's.
    public void store(String pid, Dictionary given) throws IOException {
        if (pid.equals(BINDINGS)) {
            storeBindings();
        } else {
            storeConfiguration(pid, given);
        }
    }

    private void storeConfiguration(String pid, Dictionary<String, Object> given) throws IOException {
        Access caller = access();
        Configurations.Writer writer = caller.writer();
        String factoryPid = (String) given.get(ConfigurationAdmin.SERVICE_FACTORYPID);
        Attributes attributes = attributes(pid, FrameworkUtil.asMap(given));
        String digest = digest(pid);
        if (caller.updates()) {
            Map<String, Object> values = TypedValues.of(given);
            long least = (Long) given.get(TypedValues.CHANGE_COUNT) + 1;
            long count = writer != null
                    ? configurations.update(pid, factoryPid, values, least, attributes, writer)
                    : configurations.publish(
                            StoredConfiguration.name(pid, factoryPid), values, least, digest.isEmpty());
            given.put(TypedValues.CHANGE_COUNT, count - 1);
            digest = TypedValues.digest(values);
        } else if (writer != null) {
            configurations.describe(pid, factoryPid, attributes, writer, caller.durable());
        }
        Map<String, Object> properties = new HashMap<>(FrameworkUtil.asMap(given));
        if (digest.isEmpty()) {
            properties.put(NO_VALUES, true);
        }
        held.put(pid, new Held(properties, digest));
    }

    /** Felix does not say which binding has changed. */
    private void storeBindings() throws IOException {
        Access caller = access();
        Configurations.Writer writer = caller.writer();
        for (StoredConfiguration one : writer == null
                ? List.<StoredConfiguration>of()
                : configurations.log().all()) {
            Attributes now =
                    one.attributes().isEmpty() ? null : attributes(one.pid()).orElse(null);
            if (now != null
                    && !Objects.equals(now.binding(), one.attributes().get().binding())) {
                configurations.describe(one.pid(), one.factoryPid(), now, requireNonNull(writer), caller.durable());
            }
        }
    }

    /** A bundle's deletion is stored before Felix hears of it, since Felix cannot take one back. */
    @Override
    public void delete(String pid) throws IOException {
        if (pid.equals(BINDINGS)) {
            storeBindings();
        } else {
            held.remove(pid);
        }
    }
}
