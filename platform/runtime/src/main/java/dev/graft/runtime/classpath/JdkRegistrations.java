package dev.graft.runtime.classpath;

import dev.graft.felix.FrameworkControl;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.PluginCode;
import java.security.Provider;
import java.security.Security;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectName;
import org.osgi.framework.Bundle;
import org.slf4j.LoggerFactory;

/** Takes out of the JDK what a stopped version has left there. It would go on being called, and pin the version. */
public record JdkRegistrations(FrameworkControl framework, JdbcDrivers drivers, LibraryThreads threads) {
    /** Does so on a thread that can be abandoned, since it runs the version's code. */
    public void takeOut(PluginInstance stopped, Collection<PluginInstance> all, Duration deadline) {
        Optional<PluginInstance> successor = all.stream()
                .filter(other -> !stopped.state().isStaged()
                        && !stopped.isRejected()
                        && !other.isHalted()
                        && other.bundle().getState() == Bundle.ACTIVE
                        && other.plugin().name().equals(stopped.plugin().name()))
                .max(Comparator.comparing(other -> other.bundle().getBundleId()));
        String failure = Task.start("clean up after " + stopped, null, () -> {
                    threads.passOn(stopped, all);
                    remove(stopped, successor);
                })
                .await(deadline);
        if (!failure.isEmpty()) {
            LoggerFactory.getLogger("graft")
                    .warn("what {} has registered with the JDK cannot be taken out: {}", stopped, failure);
        }
    }

    private void remove(PluginInstance stopped, Optional<PluginInstance> successor) throws Exception {
        drivers.unload(stopped);
        ClassLoader loader = stopped.loader();
        if (loader == null) {
            return;
        }

        // Asking for the providers would load all of the JDK's.
        if (Stream.of("java.security.Security", "java.security.Provider")
                .anyMatch(name -> framework.hasLinked(stopped.bundle(), name))) {
            removeProviders(loader, successor);
        }
        for (MBeanServer server : MBeanServerFactory.findMBeanServer(null)) {
            removeMBeans(server, loader);
        }
    }

    /** The successor could not add its own while the name was taken, so that is done for it. */
    private static void removeProviders(ClassLoader loader, Optional<PluginInstance> successor) {
        Provider[] all = Security.getProviders();
        for (int i = all.length - 1; i >= 0; i--) {
            Provider old = all[i];
            if (loader.equals(old.getClass().getClassLoader())) {
                Optional<Provider> next = successor.flatMap(version -> namesake(old, version));
                Security.removeProvider(old.getName());
                if (next.isPresent()) {
                    Security.insertProviderAt(next.get(), i + 1);
                }
            }
        }
    }

    private static Optional<Provider> namesake(Provider old, PluginInstance version) {
        try {
            var constructor = version.bundle()
                    .loadClass(old.getClass().getName())
                    .asSubclass(Provider.class)
                    .getDeclaredConstructor();
            constructor.setAccessible(true);
            return Optional.<Provider>of(constructor.newInstance())
                    .filter(next -> next.getName().equals(old.getName()));
        } catch (ClassNotFoundException noLongerThere) {
            return Optional.empty();
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            LoggerFactory.getLogger("graft")
                    .warn(
                            "the security provider {} is gone, unless {} adds it again: {}",
                            old.getName(),
                            version,
                            PluginCode.reason(e));
            return Optional.empty();
        }
    }

    private static void removeMBeans(MBeanServer server, ClassLoader loader) throws JMException {
        for (ObjectName name : server.queryNames(null, null)) {
            try {
                if (loader.equals(server.getClassLoaderFor(name))) {
                    server.unregisterMBean(name);
                }
            } catch (InstanceNotFoundException goneMeanwhile) {
                // That is what was wanted.
            }
        }
    }
}
