package dev.graft.launcher;

import static java.util.stream.Collectors.joining;

import dev.graft.felix.FrameworkControl;
import dev.graft.log.Log;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.felix.framework.AdaptableFelix;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.slf4j.LoggerFactory;

/** One running framework with the platform's bundles: a server, or a container that runs one command. */
public final class Platform {
    private static final List<String> START_ORDER = List.of("graft-runtime", "graft-admin", "graft-http");
    private static final Duration STOP_DEADLINE = Duration.ofSeconds(4);

    private final Folders folders;
    private final DataFolder state;
    private final @Nullable DataLock lock;
    private final FelixAdapter adapter;
    private final AdaptableFelix framework;
    private final List<Bundle> bundles = new CopyOnWriteArrayList<>();
    private volatile @Nullable Object runtime;
    private boolean stopped;

    private Platform(Folders folders, Path state, @Nullable DataLock lock, Map<String, String> options)
            throws IOException {
        this.folders = folders;
        this.state = new DataFolder(state);
        this.lock = lock;
        System.setProperty("java.util.logging.manager", LastingLogs.class.getName());
        System.getProperties()
                .putIfAbsent(
                        "java.util.concurrent.ForkJoinPool.common.threadFactory", CommonPoolThreads.class.getName());
        // The revision says what to install, so the cache is never trusted.
        DataFolder.delete(state.resolve("cache"));
        Map<String, Object> properties = new HashMap<>(properties(folders, state));
        properties.putAll(options);
        properties.put("felix.log.logger", new HookFailures());
        properties.put("felix.log.level", "2");
        this.adapter = new FelixAdapter(folders.data());
        // Felix writes Java's version in the locale's digits, and then cannot read it; in Turkish it misnames the
        // system.
        Locale locale = Locale.getDefault();
        Locale format = Locale.getDefault(Locale.Category.FORMAT);
        Locale display = Locale.getDefault(Locale.Category.DISPLAY);
        Locale.setDefault(Locale.ROOT);
        try {
            this.framework = new AdaptableFelix(properties, adapter);
            framework.intercept(adapter::guard);
            framework.init();
        } catch (BundleException e) {
            throw new IOException(e.getMessage(), e);
        } finally {
            Locale.setDefault(locale);
            Locale.setDefault(Locale.Category.FORMAT, format);
            Locale.setDefault(Locale.Category.DISPLAY, display);
        }
    }

    /**
     * Takes the data folder for a server, which has this process to itself.
     *
     * @param options framework properties, such as {@code graft.port}
     */
    public static Platform server(Folders folders, Map<String, String> options)
            throws IOException, LaunchException, InterruptedException {
        new DataFolder(folders.data()).prepare();
        DataLock lock = DataLock.take(folders.data());
        lock.serve();
        return new Platform(folders, folders.data(), lock, options);
    }

    /** What a container does to the data folder. */
    public enum Access {
        NONE,
        READS,
        /** Its plugins write to their workspaces. A server may start meanwhile. */
        SHARES,
        LOCKS
    }

    /** Makes a container that starts from the data folder, and keeps its token and address in a temporary one. */
    public static Platform container(Folders folders, Access access, Map<String, String> options)
            throws IOException, LaunchException, InterruptedException {
        DataFolder data = new DataFolder(folders.data());
        if ((access == Access.READS || access == Access.LOCKS)
                && !data.isFormatted()
                && data.revisions().isEmpty()) {
            throw new LaunchException("nothing is stored in " + data.path());
        } else if (access == Access.SHARES || access == Access.LOCKS) {
            data.prepare();
        }
        DataLock lock = access == Access.LOCKS ? DataLock.take(data.path()) : null;
        return new Platform(folders, Files.createTempDirectory("graft"), lock, options);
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
        properties.put(
                Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
                String.join(
                        ",",
                        // Each logging API also serves bundles that were built against its older versions.
                        exports("org.slf4j", List.of("", ".event", ".helpers", ".spi"), "2.0.17", "1.7.36"),
                        exports("org.apache.commons.logging", List.of("", ".impl"), "1.3.5", "1.2", "1.1.3"),
                        exports(
                                "org.apache.logging.log4j",
                                List.of("", ".message", ".simple", ".spi", ".status", ".util"),
                                "2.26.1"),
                        Log.class.getPackageName(),
                        FrameworkControl.class.getPackageName()));
        properties.put("felix.bootdelegation.implicit", "false");
        properties.put("felix.cache.locking", "false");
        properties.put("felix.log.level", "0");
        properties.put("felix.cm.pm", "graft");
        // Kept log entries and a waiting timer thread would each pin a retired plugin.
        properties.put("org.apache.felix.log.maxSize", "0");
        properties.put("ds.service.changecount.timeout", "100");
        // Left alone, Felix HTTP would listen on every interface, and before its settings have arrived.
        properties.put("org.apache.felix.http.host", "127.0.0.1");
        properties.put("org.apache.felix.http.require.config", "true");
        // Gogo's shell would read the server's standard input, and stop the framework at its end.
        properties.put("gosh.args", System.getProperty("gosh.args", "--nointeractive"));
        return properties;
    }

    private static String exports(String root, List<String> below, String... versions) {
        String packages = below.stream().map(root::concat).collect(joining(";"));
        return Stream.of(versions)
                .map(version -> packages + ";version=" + version)
                .collect(joining(","));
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
            for (Path jar : bundles(folders.lib())) {
                bundles.add(context.installBundle("reference:" + jar.toFile().toURI()));
            }
            bundles.forEach(adapter::addPlatformBundle);
            for (Bundle bundle : bundles) {
                bundle.start(Bundle.START_TRANSIENT);
            }
            Callable<?> server = context.getService(context.getServiceReference(Callable.class));
            runtime = server;
            return (List<?>) server.call();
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

    /** Waits until a verb asks the server to stop. */
    public void awaitStopRequest() throws InterruptedException {
        adapter.awaitStopRequest();
    }

    /** Has the watched folders scanned now. */
    public void reload() {
        if (runtime instanceof Runnable server) {
            server.run();
        }
    }

    /** Returns how long the plugins' shutdown hooks may take. */
    public Duration hookTimeout() {
        return runtime instanceof Supplier<?> server ? (Duration) server.get() : STOP_DEADLINE;
    }

    /** Stops in order. A plugin that hangs is left behind, so the caller must then halt or exit. */
    public synchronized void stop() {
        if (stopped) {
            return;
        }
        stopped = true;
        try {
            if (runtime instanceof AutoCloseable server) {
                server.close();
            }
            if (lock != null && state.path().equals(folders.data())) {
                stopBundles();
                lock.withdraw();
                return;
            }
            framework.shutDown();
            framework.waitForStop(STOP_DEADLINE.toMillis());
            if (lock != null) {
                lock.close();
            }
            DataFolder.delete(state.path());
        } catch (Exception e) {
            LoggerFactory.getLogger("graft").error("the stop was not clean: {}", e.toString());
        } finally {
            Log.get().flush();
        }
    }

    /** Leaves the framework itself running, since the plugins' shutdown hooks may still have classes to load. */
    private void stopBundles() throws InterruptedException {
        Thread stopping = new Thread(() -> {
            BundleContext context = framework.getBundleContext();
            Stream.of(context == null ? new Bundle[0] : context.getBundles())
                    .filter(bundle -> bundle.getBundleId() != 0 && bundle.getState() == Bundle.ACTIVE)
                    .sorted(Comparator.reverseOrder())
                    .forEach(bundle -> {
                        try {
                            bundle.stop(Bundle.STOP_TRANSIENT);
                        } catch (BundleException | IllegalStateException e) {
                            LoggerFactory.getLogger("graft").warn("{} failed as it stopped", Callbacks.name(bundle), e);
                        }
                    });
        });
        stopping.start();
        stopping.join(STOP_DEADLINE.toMillis());
    }
}
