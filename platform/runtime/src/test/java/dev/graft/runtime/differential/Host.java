package dev.graft.runtime.differential;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.graft.felix.StandIns;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.FrameworkListener;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.startlevel.FrameworkStartLevel;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** A framework that the small bundles run on. */
abstract class Host implements AutoCloseable {
    private static final Pattern GENERATED = Pattern.compile("f\\.[0-9a-f-]{36}");
    private static final Pattern WORKERS = Pattern.compile("graft (apply|callback|retire).*");

    final List<String> generatedPids = new ArrayList<>();
    final Path home;

    Host(Path home) {
        this.home = home;
    }

    abstract void open() throws Exception;

    @Override
    public abstract void close();

    abstract BundleContext framework();

    /** Installs or replaces a bundle as an operator would. */
    abstract void deploy(String name, byte[] jar) throws Exception;

    /** Makes a change that has nothing to do with the small bundles. */
    abstract void changeSomethingElse(int kind) throws Exception;

    Optional<Bundle> find(String name) {
        return Stream.of(framework().getBundles())
                .filter(bundle -> name.equals(bundle.getSymbolicName()))
                .max(Comparator.naturalOrder());
    }

    BundleContext manager() {
        return find("manager").orElseThrow().getBundleContext();
    }

    <S> S service(Class<S> type) {
        return manager().getService(manager().getServiceReference(type));
    }

    private FrameworkStartLevel levels() {
        return framework().getBundle(0).adapt(FrameworkStartLevel.class);
    }

    void goToLevel(int level) throws Exception {
        CompletableFuture<FrameworkEvent> reached = new CompletableFuture<>();
        FrameworkListener listener = event -> {
            if (event.getType() == FrameworkEvent.STARTLEVEL_CHANGED) {
                reached.complete(event);
            }
        };
        framework().addFrameworkListener(listener);
        levels().setStartLevel(level);
        reached.get(30, TimeUnit.SECONDS);
        framework().removeFrameworkListener(listener);
    }

    /** Waits until nothing is on its way to a receiver. */
    void settle() throws Exception {
        // The answer comes after all earlier requests for a level, and all earlier events of the framework.
        goToLevel(levels().getStartLevel());
        Object admin = StandIns.target(service(ConfigurationAdmin.class));
        Object manager = field(admin, "configurationManager");
        for (String thread : List.of("updateThread", "eventThread", "updateThread", "eventThread")) {
            Object queue = field(manager, thread);
            Method schedule = queue.getClass().getDeclaredMethod("schedule", Runnable.class);
            schedule.setAccessible(true);
            FutureTask<Boolean> marker = new FutureTask<>(() -> true);
            schedule.invoke(queue, marker);
            marker.get(30, TimeUnit.SECONDS);
        }
        Thread[] threads = new Thread[Thread.activeCount() + 16];
        for (Thread thread : Arrays.copyOf(threads, Thread.enumerate(threads))) {
            if (WORKERS.matcher(thread.getName()).matches()) {
                thread.join(30_000);
            }
        }
    }

    private static Object field(Object target, String name) throws ReflectiveOperationException {
        Field field = target.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field.get(target);
    }

    /** Returns what the bundles have been told, and what they find if they look. */
    Map<String, List<String>> observe() throws Exception {
        Map<String, List<String>> seen = new TreeMap<>();
        Observer.notes(this instanceof GraftHost)
                .forEach((receiver, lines) -> seen.put(
                        plain(receiver), lines.stream().map(this::plain).toList()));
        for (Configuration one : configurations()) {
            seen.put(
                    "stored " + plain(one.getPid()),
                    Stream.of(Observer.show(one.getProperties()), one.getBundleLocation(), one.getAttributes())
                            .map(String::valueOf)
                            .map(this::plain)
                            .toList());
        }
        for (String name : List.of("a", "b", "c")) {
            find(name)
                    .ifPresent(bundle -> seen.put(
                            "bundle " + name,
                            List.of(
                                    bundle.getVersion() + " " + bundle.getLocation(),
                                    (bundle.getState() == Bundle.ACTIVE ? "active" : "inactive") + " at level "
                                            + bundle.adapt(BundleStartLevel.class)
                                                    .getStartLevel())));
        }
        return seen;
    }

    List<Configuration> configurations() throws Exception {
        return List.of(requireNonNullElse(
                service(ConfigurationAdmin.class).listConfigurations("(!(service.pid=unrelated))"),
                new Configuration[0]));
    }

    Map<String, Long> changeCounts() throws Exception {
        return configurations().stream().collect(toMap(one -> plain(one.getPid()), Configuration::getChangeCount));
    }

    private String plain(String text) {
        return GENERATED.matcher(text).replaceAll(pid -> "f.generated" + generatedPids.indexOf(pid.group()));
    }
}
