package dev.graft.launcher;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;

/** One running framework with the platform's bundles: a server, or a container that runs one command. */
public final class Platform {
    private static final List<String> START_ORDER = List.of("graft-runtime", "graft-admin", "graft-http");
    private static final Duration STOP_DEADLINE = Duration.ofSeconds(4);

    private final Folders folders;
    private final DataFolder state;
    private final @Nullable FileChannel lock;
    private final Framework framework;
    private volatile @Nullable AutoCloseable server;
    private boolean stopped;

    private Platform(Folders folders, Path state, @Nullable FileChannel lock, Map<String, String> options)
            throws IOException {
        this.folders = folders;
        this.state = new DataFolder(state);
        this.lock = lock;
        System.setProperty("java.util.logging.manager", LastingLogs.class.getName());
        // The revision says what to install, so the cache is never trusted.
        DataFolder.delete(state.resolve("cache"));
        Map<String, String> properties = properties(folders, state);
        properties.putAll(options);
        this.framework = ServiceLoader.load(FrameworkFactory.class)
                .findFirst()
                .orElseThrow()
                .newFramework(properties);
    }

    /**
     * Takes the data folder for a server.
     *
     * @param options framework properties, such as {@code graft.port}
     */
    public static Platform server(Folders folders, Map<String, String> options) throws IOException, LaunchException {
        DataFolder data = new DataFolder(folders.data());
        data.prepare();
        return new Platform(folders, folders.data(), data.lock(), options);
    }

    /** Makes a container that starts from the data folder, but leaves its lock and revisions to a server. */
    public static Platform container(Folders folders, Map<String, String> options) throws IOException, LaunchException {
        new DataFolder(folders.data()).prepare();
        return new Platform(folders, Files.createTempDirectory("graft"), null, options);
    }

    /** Returns the framework properties that the platform's bundles need. */
    public static Map<String, String> properties(Folders folders, Path state) {
        Map<String, String> properties = new HashMap<>();
        properties.put("graft.home", folders.home().toString());
        properties.put("graft.lib", folders.lib().toString());
        properties.put("graft.config", folders.config().toString());
        properties.put("graft.plugins", folders.plugins().toString());
        properties.put("graft.extras", folders.extras().toString());
        properties.put("graft.data", folders.data().toString());
        properties.put("graft.state", state.toString());
        properties.put(Constants.FRAMEWORK_STORAGE, state.resolve("cache").toString());
        properties.put(Constants.FRAMEWORK_BSNVERSION, Constants.FRAMEWORK_BSNVERSION_MULTIPLE);
        // SLF4J 2 also serves bundles that were built against 1.7.
        properties.put(
                Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
                Stream.of("2.0.17", "1.7.36")
                        .map(version -> "org.slf4j;org.slf4j.event;org.slf4j.helpers;org.slf4j.spi;version=" + version)
                        .collect(joining(",")));
        properties.put("felix.bootdelegation.implicit", "false");
        properties.put("felix.cache.locking", "false");
        properties.put("felix.log.level", "0");
        properties.put("felix.cm.pm", "memory");
        // Kept log entries and a waiting timer thread would each pin a retired plugin.
        properties.put("org.apache.felix.log.maxSize", "0");
        properties.put("ds.service.changecount.timeout", "100");
        // Left alone, Felix HTTP would listen on every interface, and before its settings have arrived.
        properties.put("org.apache.felix.http.host", "127.0.0.1");
        properties.put("org.apache.felix.http.require.config", "true");
        return properties;
    }

    /** Returns the platform's jars, in the order in which they start. */
    public static List<Path> bundles(Path lib) throws IOException {
        try (Stream<Path> shared = Files.list(lib.resolve("shared"));
                Stream<Path> own = Files.list(lib.resolve("bundles"))) {
            return Stream.concat(shared, own)
                    .filter(jar -> jar.toString().endsWith(".jar"))
                    .sorted(Comparator.comparing((Path jar) -> START_ORDER.indexOf(
                                    jar.getFileName().toString().replaceFirst("-\\d.*", "")))
                            .thenComparing(Path::getFileName))
                    .toList();
        }
    }

    /** Starts the platform and then the plugins, and returns what the server is degraded by. */
    public List<?> start() throws LaunchException {
        try {
            framework.start();
            BundleContext context = framework.getBundleContext();
            List<Bundle> bundles = new ArrayList<>();
            for (Path jar : bundles(folders.lib())) {
                bundles.add(context.installBundle("reference:" + jar.toFile().toURI()));
            }
            for (Bundle bundle : bundles) {
                bundle.start(Bundle.START_TRANSIENT);
            }
            Object runtime = context.getService(context.getServiceReference(Callable.class));
            server = (AutoCloseable) runtime;
            return (List<?>) ((Callable<?>) runtime).call();
        } catch (Exception e) {
            Throwable cause = e instanceof BundleException && e.getCause() != null ? e.getCause() : e;
            throw new LaunchException(
                    cause instanceof FileSystemException || cause.getMessage() == null
                            ? cause.toString()
                            : cause.getMessage());
        }
    }

    /** Returns the folder that holds the address and the token. */
    public DataFolder state() {
        return state;
    }

    /** Waits until the framework has stopped, which a plugin can bring about too. */
    public void await() throws InterruptedException {
        framework.waitForStop(0);
    }

    /** Stops in order. A plugin that hangs is left behind, so the caller must then halt or exit. */
    public synchronized void stop() {
        if (stopped) {
            return;
        }
        stopped = true;
        try {
            AutoCloseable runtime = server;
            if (runtime != null) {
                runtime.close();
            }
            framework.stop();
            framework.waitForStop(STOP_DEADLINE.toMillis());
            if (lock == null) {
                DataFolder.delete(state.path());
            }
        } catch (Exception e) {
            System.err.println("graft: the stop was not clean: " + e);
        }
    }
}
