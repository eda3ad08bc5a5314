package dev.graft.e2e;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNull;

import dev.graft.launcher.Folders;
import dev.graft.launcher.Platform;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Dictionary;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.inject.Inject;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.CoreOptions;
import org.ops4j.pax.exam.ExamFactory;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceListener;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.cm.ConfigurationPlugin;

/** The runtime as another bundle sees it, in a Felix that Pax Exam starts anew for each test. */
@RunWith(PaxExam.class)
@ExamFactory(GraftFelixContainer.class)
public class ContainerIT {
    @Inject
    BundleContext context;

    @Inject
    ConfigurationAdmin admin;

    private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();
    private Object server;
    private Path home;

    @org.ops4j.pax.exam.Configuration
    public Option[] framework() throws IOException {
        Path root = Files.createTempDirectory(
                Files.createDirectories(Archive.FILE.resolveSibling("test homes")), "container");
        for (Jar jar : List.of(Jar.plain("1.0.0"), Jar.plain("2.0.0"), Jar.of("tuned", "1.0.0"))) {
            Files.write(root.resolve(jar.fixture() + "-" + jar.headers().get("Bundle-Version") + ".jar"), jar.bytes());
        }
        Folders folders = new Folders(
                root, Archive.ROOT.resolve("lib"), root.resolve("config"), root.resolve("plugins"), root, root);
        List<Option> options = new ArrayList<>(List.of(CoreOptions.junitBundles()));
        Platform.properties(folders, root)
                .forEach((key, value) -> options.add(
                        key.equals(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA)
                                ? CoreOptions.systemPackage(value)
                                : CoreOptions.frameworkProperty(key).value(value)));
        Platform.bundles(folders.lib()).stream()
                .filter(jar -> !jar.getFileName().toString().matches("graft-http.*|jetty.*"))
                .forEach(jar -> options.add(CoreOptions.bundle(jar.toUri().toString())));
        return options.toArray(Option[]::new);
    }

    @Before
    public void start() throws Exception {
        home = Path.of(context.getProperty("graft.home"));
        Files.createDirectories(home.resolve("config"));
        Files.createDirectories(home.resolve("plugins"));
        BundleContext launcher = context.getBundle(0).getBundleContext();
        // The class path has its own copy of the runtime here, so a lookup that compares classes finds nothing.
        server = launcher.getService(launcher.getAllServiceReferences(Callable.class.getName(), null)[0]);
        assertEquals(List.of(), ((Callable<?>) server).call());
    }

    @After
    public void stop() throws Exception {
        ((AutoCloseable) server).close();
        // Pax Exam configures once for all tests, so the next one gets the same home.
        for (String folder : List.of("config", "plugins", "revisions")) {
            for (File left : home.resolve(folder).toFile().listFiles()) {
                Files.delete(left.toPath());
            }
        }
    }

    private String next() throws InterruptedException {
        return heard.poll(30, TimeUnit.SECONDS);
    }

    private void install(String jar, String as) throws IOException {
        Files.copy(home.resolve(jar), home.resolve("plugins").resolve(as), StandardCopyOption.REPLACE_EXISTING);
    }

    @Test
    public void holdsAFileInConfigAdminAsDottedKeysAndDropsWhatTheFileLoses() throws Exception {
        context.registerService(ConfigurationListener.class, event -> heard.add(event.getPid()), null);
        Files.writeString(home.resolve("config/shop.yaml"), "db:\n  hosts: [a, b]\n  port: 0123\n");
        assertEquals("shop", next());
        Dictionary<String, Object> held = admin.getConfiguration("shop", "?").getProperties();
        assertEquals("0123", held.get("db.port"));
        assertArrayEquals(new String[] {"a", "b"}, (String[]) held.get("db.hosts"));

        Files.writeString(home.resolve("config/shop.yaml"), "db.port: 1\n");
        assertEquals("shop", next());
        assertNull(admin.getConfiguration("shop", "?").getProperties().get("db.hosts"));
    }

    @Test
    public void givesAConsumerWhatConfigAdminDeliversAsAPluginHasAmendedIt() throws Exception {
        context.registerService(ConfigurationPlugin.class, (target, properties) -> properties.put("level", "42"), null);
        Path trace = Path.of(System.getenv("FIXTURE_TRACE"));
        Files.writeString(trace, "");
        Files.writeString(home.resolve("config/tuned.ini"), "level = 2\n");
        install("tuned-1.0.0.jar", "tuned.jar");
        for (int i = 0; i < 1500 && Files.readAllLines(trace).size() < 2; i++) {
            Thread.sleep(20);
        }
        assertEquals(List.of("tuned 1.0.0 activate", "tuned 1.0.0 apply level 42 calm"), Files.readAllLines(trace));
    }

    @Test
    public void startsTheNewVersionAsASecondBundleBeforeItStopsTheOld() throws Exception {
        ServiceListener listener = event -> heard.add((event.getType() == ServiceEvent.REGISTERED ? "comes " : "goes ")
                + event.getServiceReference().getBundle().getVersion());
        context.addServiceListener(listener, "(objectClass=java.lang.CharSequence)");
        install("plain-1.0.0.jar", "plain.jar");
        assertEquals("comes 1.0.0", next());
        install("plain-2.0.0.jar", "plain.jar");
        assertEquals("comes 2.0.0", next());
        assertEquals("goes 1.0.0", next());
        assertNotNull(context.getServiceReference(CharSequence.class));
    }
}
