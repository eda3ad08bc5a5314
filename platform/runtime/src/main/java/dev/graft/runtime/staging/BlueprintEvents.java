package dev.graft.runtime.staging;

import static java.util.Objects.requireNonNull;

import dev.graft.felix.StandIns;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.PluginCode;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;

/** Follows what Blueprint's extender says of each container. Graft does not have its API, and so goes by reflection. */
final class BlueprintEvents {
    private static final String API = "org.osgi.service.blueprint.container";

    private final PluginBundles pluginBundles;
    private final Set<PluginInstance> heard = ConcurrentHashMap.newKeySet();
    private final Map<Bundle, Container> containers = Collections.synchronizedMap(new WeakHashMap<>());

    /** The types of a {@code BlueprintEvent}, in the order of their numbers. */
    enum State {
        NONE,
        CREATING,
        CREATED,
        DESTROYING,
        DESTROYED,
        FAILURE,
        GRACE_PERIOD,
        WAITING
    }

    /** @param detail why it has failed, or what it waits for */
    record Container(State state, String detail) {}

    BlueprintEvents(PluginBundles pluginBundles) {
        this.pluginBundles = pluginBundles;
    }

    Container of(PluginInstance instance) {
        return containers.getOrDefault(instance.bundle(), new Container(State.NONE, ""));
    }

    /**
     * Registers a listener in the name of each bundle that offers the API, so that it is of the extender's classes and
     * goes with them. The extender repeats its last events to it. Tells whether there is any.
     */
    boolean listen() {
        for (PluginInstance api : pluginBundles.all()) {
            if (api.bundle().getState() == Bundle.ACTIVE && api.exports().contains(API) && heard.add(api)) {
                pluginBundles.watchdog().run("listen to Blueprint", () -> Task.attempt(() -> register(api.bundle())));
            }
        }
        forgetRetired();
        return !heard.isEmpty();
    }

    void forgetRetired() {
        heard.removeIf(PluginInstance::isHalted);
    }

    private void register(Bundle api) throws ClassNotFoundException {
        Class<?> type = api.loadClass(API + ".BlueprintListener");
        api.getBundleContext()
                .registerService(
                        type.getName(),
                        StandIns.of(new Object(), List.of(type), (method, arguments) -> {
                            note(arguments[0]);
                            return null;
                        }),
                        null);
    }

    private void note(Object event) throws ReflectiveOperationException {
        State state = State.values()[(Integer) requireNonNull(get(event, "getType"))];
        String detail = get(event, "getCause") instanceof Throwable cause
                ? PluginCode.reason(cause)
                : get(event, "getDependencies") instanceof String[] awaited ? String.join(", ", awaited) : "";
        Bundle bundle = (Bundle) requireNonNull(get(event, "getBundle"));
        // A container that has failed is taken down, which is no news.
        containers.merge(
                bundle,
                new Container(state, detail),
                (old, next) -> old.state() == State.FAILURE && state != State.CREATING ? old : next);
    }

    private static @Nullable Object get(Object event, String getter) throws ReflectiveOperationException {
        return event.getClass().getMethod(getter).invoke(event);
    }
}
