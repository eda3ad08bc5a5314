package dev.graft.runtime.felix;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.wiring.BundleRevision;

/** What the promises need and OSGi has no way to do. */
public final class Internals {
    private Internals() {}

    /** Returns the jar that a revision was installed from. */
    public static Path jar(BundleRevision revision) throws ReflectiveOperationException {
        return ((File) call(call(revision, "getContent"), "getFile")).toPath();
    }

    /** Withdraws another bundle's service. */
    public static void unregister(ServiceReference<?> reference) throws ReflectiveOperationException {
        ((ServiceRegistration<?>) call(reference, "getRegistration")).unregister();
    }

    /** Hands an event to the service listeners, through the hooks, on this thread. */
    public static void fire(Bundle framework, ServiceEvent event) throws ReflectiveOperationException {
        Object dispatcher = field(framework, "m_dispatcher");
        for (Method method : dispatcher.getClass().getMethods()) {
            if (method.getName().equals("fireServiceEvent")) {
                method.invoke(dispatcher, event, null, framework);
                return;
            }
        }
        throw new NoSuchMethodException("fireServiceEvent");
    }

    /** Removes all bundle, service and framework listeners of another bundle. */
    public static void removeListeners(Bundle framework, BundleContext listening) throws ReflectiveOperationException {
        Object dispatcher = field(framework, "m_dispatcher");
        dispatcher.getClass().getMethod("removeListeners", BundleContext.class).invoke(dispatcher, listening);
    }

    /** Drops the framework's counts of the services that an uninstalled bundle used, which would hold it for good. */
    public static void forgetUsage(Bundle framework, Bundle uninstalled) throws ReflectiveOperationException {
        ((Map<?, ?>) field(field(framework, "m_registry"), "m_inUseMap")).remove(uninstalled);
    }

    /** Empties Felix Log's cache of loggers, which would hold every bundle that has ever logged. */
    public static void forgetLoggers(Object loggerAdmin) throws ReflectiveOperationException {
        ((Map<?, ?>) field(loggerAdmin, "_loggers")).clear();
    }

    /** Has Felix's Config Admin make a factory's configuration under a PID that it generated in an earlier run. */
    public static void createFactoryConfiguration(
            Object admin, String pid, String factoryPid, @Nullable String location) throws IOException {
        try {
            Object manager = field(admin, "configurationManager");
            Method create = manager.getClass()
                    .getDeclaredMethod("createFactoryConfiguration", String.class, String.class, String.class);
            create.setAccessible(true);
            create.invoke(manager, pid, factoryPid, location);
        } catch (ReflectiveOperationException e) {
            throw new IOException("Config Admin cannot make " + pid, e);
        }
    }

    private static Object call(Object target, String name) throws ReflectiveOperationException {
        Method method = target.getClass().getDeclaredMethod(name);
        method.setAccessible(true);
        return method.invoke(target);
    }

    private static Object field(Object target, String name) throws ReflectiveOperationException {
        for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    field.setAccessible(true);
                    return field.get(target);
                }
            }
        }
        throw new NoSuchFieldException(name);
    }
}
