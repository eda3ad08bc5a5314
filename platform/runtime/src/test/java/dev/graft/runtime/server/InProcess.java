package dev.graft.runtime.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.graft.runtime.Home;
import dev.graft.runtime.Server;
import dev.graft.runtime.plugin.Task;
import dev.graft.store.disk.Disk;
import dev.graft.store.revision.Jars;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import org.apache.felix.framework.AdaptableFelix;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ManagedService;

/** The runtime on a real Felix in this process. All bundles take Graft's and OSGi's classes from the class path. */
public final class InProcess implements AutoCloseable {
    private static final Pattern NEEDED = Pattern.compile(
            ".*/(org\\.apache\\.felix\\.(configadmin|log|metatype|scr)|org\\.osgi\\.(service\\.component|util\\.\\w+))-[\\d.]+\\.jar");

    /** The packages that all bundles take from the class path. */
    public static final String SHARED_CLASSES = "org.osgi.*,dev.graft.*,org.apache.felix.cm";

    final RunningServer server;
    private final AdaptableFelix framework;

    /** A plugin that takes any settings under its own name. */
    public static final class Plain implements BundleActivator {
        @Override
        public void start(BundleContext context) {
            context.registerService(
                    ManagedService.class,
                    settings -> {},
                    FrameworkUtil.asDictionary(
                            Map.of(Constants.SERVICE_PID, context.getBundle().getSymbolicName())));
        }

        @Override
        public void stop(BundleContext context) {}
    }

    InProcess(Path home, Disk disk) throws Exception {
        this(home, disk, Home.Mode.SERVE);
    }

    private InProcess(Path home, Disk disk, Home.Mode mode) throws Exception {
        Map<String, String> properties = new HashMap<>();
        properties.put("graft.mode", mode.name());
        for (String folder : List.of("lib", "config", "plugins", "extras", "data")) {
            properties.put(
                    "graft." + folder,
                    Files.createDirectories(home.resolve(folder)).toString());
        }
        properties.put("graft.home", home.toString());
        properties.put("graft.state", home.resolve("data").toString());
        properties.put("graft.quiet", "true");
        properties.put(
                Constants.FRAMEWORK_STORAGE,
                Files.createTempDirectory(home, "cache").toString());
        properties.put(Constants.FRAMEWORK_BSNVERSION, Constants.FRAMEWORK_BSNVERSION_MULTIPLE);
        properties.put(Constants.FRAMEWORK_BOOTDELEGATION, SHARED_CLASSES);
        properties.put(Constants.FRAMEWORK_BUNDLE_PARENT, Constants.FRAMEWORK_BUNDLE_PARENT_APP);
        properties.put("felix.cm.pm", "graft");
        properties.put("felix.log.level", "0");
        framework = new AdaptableFelix(properties, new AdaptableFelix.Adapter() {});
        framework.start();
        BundleContext context = framework.getBundleContext();
        List<Bundle> bundles = installFelixBundles(context);
        Bundle runtime = context.installBundle("runtime", new ByteArrayInputStream(jar("graft-runtime", 1, Map.of())));
        bundles.add(runtime);
        for (Bundle bundle : bundles) {
            bundle.start();
        }
        RunningServer made = null;
        try {
            made = new RunningServer(runtime.getBundleContext(), disk);
            made.call();
        } catch (IOException | RuntimeException e) {
            stop(made);
            throw e;
        }
        server = made;
    }

    /** Installs Config Admin, Declarative Services, and what those and the runtime need. */
    public static List<Bundle> installFelixBundles(BundleContext context) throws BundleException {
        List<Bundle> bundles = new ArrayList<>();
        for (String entry :
                new TreeSet<>(List.of(System.getProperty("java.class.path").split(File.pathSeparator)))) {
            if (NEEDED.matcher(entry).matches()) {
                bundles.add(context.installBundle("reference:" + Path.of(entry).toUri()));
            }
        }
        return bundles;
    }

    /** Starts a runtime that stores all that a server does. */
    public static InProcess serving(Path home) throws Exception {
        return new InProcess(home, Disk.LOCAL);
    }

    /** Starts a runtime that looks at its folders only when it is told to reload, so that no test races with it. */
    public static InProcess unwatched(Path home) throws Exception {
        return new InProcess(home, Disk.LOCAL, Home.Mode.ONCE);
    }

    public Server server() {
        return server;
    }

    public BundleContext context() {
        return framework.getBundleContext();
    }

    static byte[] plugin(String name, int version) throws IOException {
        return jar(name, version, Map.of(Constants.BUNDLE_ACTIVATOR, Plain.class.getName(), Jars.SWAP, "overlap"));
    }

    static byte[] jar(String name, int version, Map<String, String> headers) throws IOException {
        return jar(name, version, headers, Map.of());
    }

    /** Returns a bundle without classes. Entries in {@code OSGI-INF} are declared as its components. */
    public static byte[] jar(String name, int version, Map<String, String> headers, Map<String, String> entries)
            throws IOException {
        Manifest manifest = new Manifest();
        Attributes main = manifest.getMainAttributes();
        main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        main.putValue(Constants.BUNDLE_MANIFESTVERSION, "2");
        main.putValue(Constants.BUNDLE_SYMBOLICNAME, name);
        main.putValue(Constants.BUNDLE_VERSION, Integer.toString(version));
        headers.forEach(main::putValue);
        String components = entries.keySet().stream()
                .filter(entry -> entry.matches("OSGI-INF/[^/]+"))
                .sorted()
                .collect(joining(","));
        if (!components.isEmpty()) {
            main.putValue("Service-Component", components);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream out = new JarOutputStream(bytes, manifest)) {
            for (Map.Entry<String, String> entry : new TreeMap<>(entries).entrySet()) {
                out.putNextEntry(new JarEntry(entry.getKey()));
                out.write(entry.getValue().getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    private void stop(RunningServer running) {
        try {
            if (running != null) {
                running.close();
            }
            // Retired versions are uninstalled in the background, which writes to the cache.
            Task.poll(
                    () -> Thread.getAllStackTraces().keySet().stream()
                            .noneMatch(thread -> thread.getName().matches("graft (retire|uninstall).*")),
                    Duration.ofSeconds(30));
            framework.shutDown();
            framework.waitForStop(10_000);
        } catch (BundleException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        stop(server);
    }
}
