package dev.graft.runtime.classpath;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.felix.FrameworkControl;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.bind.PluginCode;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Loads each version's JDBC drivers. {@link DriverManager} looks for them only once, and only on the class path. */
public final class JdbcDrivers {
    private static final String FILE = "META-INF/services/java.sql.Driver";
    private static final int MOST_READ = 1 << 16;

    private final FrameworkControl framework;
    private final ClassPaths classPaths;
    private final Map<PluginInstance, List<Driver>> loaded = new ConcurrentHashMap<>();
    private @Nullable Driver shared;

    public JdbcDrivers(FrameworkControl framework, ClassPaths classPaths) {
        this.framework = framework;
        this.classPaths = classPaths;
    }

    public boolean areIn(PluginInstance instance) {
        return !framework.ownResources(instance.bundle(), FILE).isEmpty();
    }

    /** Runs the drivers' code, by which they register. One that fails is passed over, as on a class path. */
    public void load(PluginInstance instance) throws IOException, SQLException {
        List<Driver> drivers = new ArrayList<>();
        for (String name : names(instance)) {
            try {
                drivers.add(Class.forName(name, true, instance.loader())
                        .asSubclass(Driver.class)
                        .getConstructor()
                        .newInstance());
            } catch (ReflectiveOperationException | LinkageError | ClassCastException e) {
                LoggerFactory.getLogger("graft")
                        .warn("the JDBC driver {} of {} cannot be loaded: {}", name, instance, PluginCode.reason(e));
            }
        }
        loaded.put(instance, drivers);
        registerSharedLast();
    }

    private Set<String> names(PluginInstance instance) throws IOException {
        Set<String> names = new LinkedHashSet<>();
        for (URL file : framework.ownResources(instance.bundle(), FILE)) {
            try (InputStream in = file.openStream()) {
                new String(in.readNBytes(MOST_READ), UTF_8)
                        .lines()
                        .forEach(line -> names.add(line.split("#", 2)[0].strip()));
            }
        }
        names.remove("");
        return names;
    }

    private synchronized void registerSharedLast() throws SQLException {
        Driver earlier = shared;
        shared = SharedDriver.register(this);
        DriverManager.deregisterDriver(earlier);
    }

    /** Returns the driver for a URL: the calling plugin's own, that of one of its libraries, or else the newest installed. */
    Optional<Driver> find(String url) throws SQLException {
        Optional<PluginInstance> caller = classPaths.caller();
        Stream<PluginInstance> installed = loaded.keySet().stream()
                .filter(other -> other.lends()
                        && (caller.filter(one -> one.state().isStaged()).isPresent()
                                ? !other.isPastFor(caller.get())
                                : other.state().isLive()))
                .sorted(Comparator.comparing(
                                (PluginInstance other) -> other.plugin().version())
                        .reversed());
        for (PluginInstance owner : Stream.concat(
                        caller.stream()
                                .flatMap(one -> Stream.concat(Stream.of(one), classPaths.librariesOf(one).stream())),
                        installed)
                .toList()) {
            for (Driver driver : loaded.getOrDefault(owner, List.of())) {
                if (driver.acceptsURL(url)) {
                    caller.ifPresent(one -> classPaths.borrowed(one.bundle(), owner.bundle()));
                    return Optional.of(driver);
                }
            }
        }
        return Optional.empty();
    }

    /** Takes a version's drivers out of the JDK, whoever has registered them. */
    void unload(PluginInstance instance) throws Exception {
        ClassLoader loader = instance.loader();
        if ((loaded.remove(instance) != null || framework.hasLinked(instance.bundle(), "java.sql.DriverManager"))
                && loader != null) {
            DriverRemoval.as(loader).call();
        }
    }
}
