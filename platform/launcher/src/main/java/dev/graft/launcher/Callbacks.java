package dev.graft.launcher;

import static java.util.Objects.requireNonNull;

import dev.graft.felix.StandIns;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.hooks.weaving.WeavingHook;
import org.osgi.framework.hooks.weaving.WovenClass;
import org.osgi.framework.hooks.weaving.WovenClassListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps plugins' callbacks from holding for good what the whole server needs: Config Admin's threads, the Log
 * Service's, the resolver's lock, and the loading of the platform's own classes.
 *
 * @param isPlatform tells the bundles that come with Graft
 */
record Callbacks(Predicate<Bundle> isPlatform) {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    // The runtime's watchdog finds a callback's thread by its name.
    private static final String THREAD = "graft callback for ";
    private static final Pattern SHARED_THREAD = Pattern.compile("CM .*|graft resolve");
    private static final Set<String> OF_CONFIG_ADMIN =
            Set.of("org.osgi.service.cm.ConfigurationPlugin", "org.osgi.service.cm.ConfigurationListener");
    private static final Set<String> HOOKS = Set.of(
            ResolverHookFactory.class.getName(), WeavingHook.class.getName(), WovenClassListener.class.getName());
    private static final String LOG_READER = "org.osgi.service.log.LogReaderService";
    private static final long GRACE_MILLIS = 500;

    static String name(Bundle bundle) {
        return bundle.getSymbolicName() + " " + bundle.getVersion();
    }

    static boolean isConfigAdmin(Bundle bundle) {
        return "org.apache.felix.configadmin".equals(bundle.getSymbolicName());
    }

    /** Returns what a bundle gets in place of a service, which for nearly all is the service itself. */
    Object guard(Bundle user, ServiceReference<?> reference, Object service) {
        Bundle owner = reference.getBundle();
        boolean ownUse = user.getBundleId() == 0 || isPlatform.test(user);
        if (owner == null || owner.getBundleId() == 0 || ownUse == isPlatform.test(owner)) {
            return service;
        }
        List<String> types = List.of((String[]) reference.getProperty(Constants.OBJECTCLASS));
        if (!ownUse) {
            return types.contains(LOG_READER) ? logReader(user, service) : service;
        } else if (user.getBundleId() == 0 && !Collections.disjoint(types, HOOKS)) {
            return StandIns.of(
                    service,
                    "org.osgi.framework.",
                    (method, arguments) -> hook(reference, owner, service, method, arguments));
        } else if (isConfigAdmin(user) && !Collections.disjoint(types, OF_CONFIG_ADMIN)) {
            return StandIns.of(
                    service,
                    "org.osgi.service.cm.",
                    (method, arguments) -> call(reference, owner, service, method, arguments));
        }
        return service;
    }

    private @Nullable Object hook(
            ServiceReference<?> reference, Bundle owner, Object hook, Method method, Object[] arguments)
            throws Throwable {
        if (arguments.length > 0 && arguments[0] instanceof WovenClass woven) {
            return isPlatform.test(woven.getBundleWiring().getBundle())
                    ? null
                    : StandIns.invoke(hook, method, arguments);
        } else if (!method.getDeclaringClass().getSimpleName().startsWith("ResolverHook")) {
            return StandIns.invoke(hook, method, arguments);
        }
        try {
            Object result = call(reference, owner, hook, method, arguments);
            return result instanceof ResolverHook begun
                    ? StandIns.of(
                            begun, "org.osgi.framework.", (step, given) -> hook(reference, owner, begun, step, given))
                    : result;
        } catch (RuntimeException | Error e) {
            throw new IllegalStateException("the resolver hook of " + name(owner) + " has failed: " + e, e);
        }
    }

    /** On a shared thread, waits for the call only until it is interrupted or the service has been withdrawn. */
    private static @Nullable Object call(
            ServiceReference<?> reference, Bundle owner, Object target, Method method, Object[] arguments)
            throws Throwable {
        Thread waiting = Thread.currentThread();
        if (!SHARED_THREAD.matcher(waiting.getName()).matches()) {
            return StandIns.invoke(target, method, arguments);
        }
        FutureTask<@Nullable Object> call = new FutureTask<>(() -> method.invoke(target, arguments));
        thread(call, Long.toString(waiting.getId())).start();
        for (boolean present = true; present; ) {
            present = reference.getBundle() != null;
            try {
                return call.get(GRACE_MILLIS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException stillRunning) {
                // It is looked at again.
            } catch (ExecutionException e) {
                Throwable thrown = e.getCause() instanceof InvocationTargetException inner ? inner.getCause() : e;
                LOG.error("{} has failed in {}", name(owner), method.getName(), thrown);
                throw requireNonNull(thrown);
            } catch (InterruptedException givenUp) {
                present = false;
            }
        }
        throw new IllegalStateException(name(owner) + " did not return from " + method.getName());
    }

    private static Object logReader(Bundle user, Object reader) {
        return StandIns.of(reader, "org.osgi.service.log.", (method, arguments) -> {
            if (method.getName().endsWith("LogListener")) {
                Class<?> type = method.getParameterTypes()[0];
                arguments[0] = Proxy.newProxyInstance(
                        type.getClassLoader(), new Class<?>[] {type}, new QueuedListener(user, arguments[0]));
            }
            return StandIns.invoke(reader, method, arguments);
        });
    }

    static Thread thread(Runnable work, String waiter) {
        Thread thread = new Thread(work, THREAD + waiter);
        thread.setDaemon(true);
        return thread;
    }
}
