package dev.graft.runtime.configadmin;

import static java.util.Objects.requireNonNull;

import dev.graft.felix.StandIns;
import dev.graft.settings.layers.Assignment;
import java.io.IOException;
import java.util.Collections;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.service.cm.Configuration;

/**
 * Config Admin as OSGi's Configurator sees it: with its own configurations alone, which are defaults below all other
 * values. Left to itself it would give none to a PID that has a file, and overrule a file that came later.
 */
record ConfiguratorView(
        Configurations configurations, ConfigPersistence persistence, Bundle configurator, BooleanSupplier staged) {
    private static final String API = "org.osgi.service.cm.";

    static boolean isFor(Bundle user) {
        BundleRevision revision = user.adapt(BundleRevision.class);
        return revision != null
                && revision.getDeclaredCapabilities("osgi.extender").stream()
                        .anyMatch(offer ->
                                "osgi.configurator".equals(offer.getAttributes().get("osgi.extender")));
    }

    /** @param admin the service as any other bundle would get it */
    Object of(Object admin) {
        return StandIns.of(admin, API, (method, arguments) -> {
            Object result = StandIns.invoke(admin, method, arguments);
            if (result instanceof Configuration[] several) {
                Configuration[] own = Stream.of(several)
                        .filter(one -> configurations.hasDefaults(one.getPid(), one.getFactoryPid()))
                        .map(this::defaultsOf)
                        .toArray(Configuration[]::new);
                return own.length == 0 ? null : own;
            }
            return result instanceof Configuration one ? defaultsOf(one) : result;
        });
    }

    private Configuration defaultsOf(Configuration whole) {
        return (Configuration) StandIns.of(whole, API, (method, arguments) -> {
            if (method.getName().equals("getChangeCount")) {
                // By this it tells whether another has changed its values, which none can.
                return 1L;
            } else if (method.getName().equals("delete")) {
                give(whole, Map.of());
                return null;
            } else if (arguments.length == 1 && arguments[0] instanceof Dictionary<?, ?> given) {
                Map<String, Object> named = new HashMap<>();
                Collections.list(given.keys()).forEach(key -> named.put((String) key, given.get(key)));
                Map<String, Object> values = TypedValues.of(FrameworkUtil.asDictionary(named));
                give(whole, values.isEmpty() ? Map.of(Assignment.WHOLE, "") : values);
                return true;
            }
            return StandIns.invoke(whole, method, arguments);
        });
    }

    private void give(Configuration whole, Map<String, Object> defaults) throws IOException {
        Configuration felixs = (Configuration) requireNonNull(StandIns.target(whole));
        Configurations.Writer writer =
                new Configurations.Writer(configurator.getSymbolicName(), staged.getAsBoolean(), defaults);
        persistence.as(new ConfigPersistence.Access(writer, true, true), () -> {
            Map<String, Object> values = configurations.withDefaults(felixs.getPid(), felixs.getFactoryPid(), writer);
            if (values != null) {
                felixs.update(FrameworkUtil.asDictionary(values));
            } else {
                configurations.delete(felixs.getPid(), felixs.getFactoryPid(), writer);
                felixs.delete();
            }
        });
    }
}
