package dev.graft.runtime.staging;

import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import java.time.Duration;
import java.util.Collections;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.logging.LogManager;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;

/** Cuts a plugin off without its help, since OSGi has no way to stop a bundle that hangs. */
final class ForcedWithdrawal {
    private static final Pattern CALLBACK =
            Pattern.compile("org\\.osgi\\.(framework\\.hooks\\..*|service\\.cm\\.\\w*(Plugin|Listener))");

    private ForcedWithdrawal() {}

    /** Takes away its listeners, hooks and log handlers. Its other services serve on until it is stopped. */
    static void withdrawCallbacks(Bundle framework, PluginInstance instance) {
        BundleContext context = instance.bundle().getBundleContext();
        if (context != null) {
            Task.attempt(() -> Internals.removeListeners(framework, context));
        }
        withdraw(
                instance.bundle(),
                reference -> ServiceReferences.types(reference).stream().anyMatch(CALLBACK.asMatchPredicate()));
        removeLogHandlers(instance);
    }

    static void withdrawAll(Bundle framework, PluginInstance instance) {
        withdrawCallbacks(framework, instance);
        withdraw(instance.bundle(), reference -> true);
    }

    private static void withdraw(Bundle bundle, Predicate<ServiceReference<?>> which) {
        ServiceReferences.registered(bundle).stream()
                .filter(which)
                .forEach(reference -> Task.start("withdraw " + bundle, null, () -> Internals.unregister(reference))
                        .await(Duration.ofSeconds(1)));
    }

    /** The JDK would go on calling them for every other plugin's entries. */
    static void removeLogHandlers(PluginInstance instance) {
        LogManager manager = LogManager.getLogManager();
        Collections.list(manager.getLoggerNames()).stream()
                .map(manager::getLogger)
                .filter(Objects::nonNull)
                .forEach(logger -> Stream.of(logger.getHandlers())
                        .filter(handler -> instance.bundle().equals(FrameworkUtil.getBundle(handler.getClass())))
                        .forEach(logger::removeHandler));
    }
}
