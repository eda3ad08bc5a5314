package dev.graft.runtime.staging;

import dev.graft.felix.FrameworkControl;
import dev.graft.runtime.classpath.ClassPaths;
import dev.graft.runtime.classpath.JdbcDrivers;
import dev.graft.runtime.classpath.JdkRegistrations;
import dev.graft.runtime.classpath.LibraryThreads;
import dev.graft.runtime.classpath.Log4jChoice;
import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.jars.JarPreparation;
import dev.graft.runtime.plan.SwapTraits;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.StackOwner;
import dev.graft.runtime.plugin.StartThread;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.jar.Attributes;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.startlevel.FrameworkStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;
import org.osgi.resource.Capability;
import org.slf4j.LoggerFactory;

/** The plugins' bundles in the framework. */
public final class PluginBundles {
    /** How the words begin that blame a failed start on another plugin. */
    static final String OTHERS_CALLBACK = "a hook or handler of ";

    private static final int MOST_CAUSES = 10;

    private final BundleContext context;
    private final Bundle framework;
    private final JarPreparation jars;
    private final Watchdog watchdog;
    private final Map<Long, PluginInstance> instances = new ConcurrentHashMap<>();
    private final PlatformBundles platform;
    private final FleetExtender fleet;
    private final ClassPaths classPaths;
    private final JdbcDrivers drivers;
    private final SharedStrategies strategies = new SharedStrategies(work -> Task.start("release", null, work::run));
    private final LibraryThreads libraryThreads = new LibraryThreads();
    private final Log4jChoice log4j = new Log4jChoice(this::of, this::all);
    private volatile List<PluginInstance> platformInstances = List.of();

    private volatile Runnable onDirty = () -> {};

    public PluginBundles(
            BundleContext context,
            Path lib,
            JarPreparation jars,
            ThreadSupervisor supervisor,
            Supplier<Duration> startTimeout) {
        this.context = context;
        // Asked for later, it would pass through the hooks of plugins.
        this.framework = context.getBundle(0);
        this.jars = jars;
        this.watchdog = new Watchdog(this, supervisor, startTimeout);
        this.platform = new PlatformBundles(context, lib);
        this.fleet = new FleetExtender(platform);
        this.classPaths = new ClassPaths(this::of, platform::contains);
        this.drivers = new JdbcDrivers(control(), classPaths);
    }

    /** Hides from each bundle what it must not see, and tells of each live plugin whose services change. */
    public void open(Runnable listener) {
        onDirty = listener;
        watchdog.listen(listener);
        Visibility.install(context, this, platform, jars);
        control().widen(classPaths);
        context.addServiceListener((AllServiceListener) event -> {
            PluginInstance instance = of(event.getServiceReference().getBundle());
            if (instance != null
                    && event.getType() != ServiceEvent.MODIFIED
                    && ServiceReferences.matters(event.getServiceReference())) {
                markDirty(instance);
            }
        });
    }

    /** Has an instance's services read again. */
    public void markDirty(PluginInstance instance) {
        instance.dirty(true);
        if (instance.state().isLive()) {
            onDirty.run();
        }
    }

    public FrameworkControl control() {
        return (FrameworkControl) framework;
    }

    public SharedStrategies strategies() {
        return strategies;
    }

    public LibraryThreads libraryThreads() {
        return libraryThreads;
    }

    public ClassPaths classPaths() {
        return classPaths;
    }

    JdbcDrivers drivers() {
        return drivers;
    }

    Log4jChoice log4j() {
        return log4j;
    }

    public FrameworkStartLevel startLevels() {
        return framework.adapt(FrameworkStartLevel.class);
    }

    /** Raises the framework's start level to the one that a revision has, before the plugins start that need it. */
    public void raiseStartLevel(int level) {
        if (level > startLevels().getStartLevel()) {
            CompletableFuture<FrameworkEvent> reached = new CompletableFuture<>();
            startLevels().setStartLevel(level, reached::complete);
            reached.join();
        }
    }

    /** Tells whether a bundle comes with Graft. */
    public boolean isPlatform(Bundle bundle) {
        return platform.contains(bundle);
    }

    public Set<Bundle> platformBundles() {
        return platform.all();
    }

    /** Tells whether the trust store, if there is one, vouches for a bundle that Graft did not install. */
    public boolean isTrusted(BundleRevision revision) {
        return jars.admits(revision);
    }

    /** Tells whether an instance's bundle is still its own: installed, with its jar, and not taken over by another. */
    public boolean isIntact(PluginInstance instance) {
        return instance.equals(of(instance.bundle())) && instance.isInstalled();
    }

    /** Finds the platform's own bundles that use the API, once they have started. */
    public List<PluginInstance> findPlatform() {
        platformInstances = Stream.of(context.getBundles())
                .filter(bundle -> String.valueOf(bundle.getSymbolicName()).startsWith("graft-"))
                .map(PluginInstance::ofPlatform)
                .toList();
        return platformInstances;
    }

    public List<PluginInstance> platform() {
        return platformInstances;
    }

    public Watchdog watchdog() {
        return watchdog;
    }

    /** Returns the instance that a bundle is, or null for one that Graft did not install as a plugin. */
    public @Nullable PluginInstance of(@Nullable Bundle bundle) {
        return bundle == null ? null : of(bundle.getBundleId());
    }

    @Nullable
    PluginInstance of(long bundleId) {
        return instances.get(bundleId);
    }

    /** Returns every plugin's instances, in any phase. */
    public Collection<PluginInstance> all() {
        return instances.values();
    }

    /** Takes a bundle as it is for a plugin, in place of any instance that it was before. */
    public PluginInstance adopt(Plugin plugin, Bundle bundle) {
        PluginInstance instance = new PluginInstance(plugin, bundle, this::of);
        instance.generations().condition(true);
        instances.put(bundle.getBundleId(), instance);
        instance.wiring().resolved();
        return instance;
    }

    /** Installs a plugin beside any other version of it, and under the same location. */
    public PluginInstance install(Plugin plugin, Placement placement) {
        String location = placement.location().isEmpty() ? "graft:" + plugin.id() : placement.location();
        Bundle sibling = context.getBundle(location);
        PluginInstance instance;
        try {
            Path jar = prepare(plugin);
            instance = new PluginInstance(
                    plugin,
                    watchdog.call("install " + plugin, () -> install(plugin, jar, location, placement.startLevel())),
                    this::of);
        } catch (IOException e) {
            throw cannotInstall(plugin, e);
        } catch (Rejection e) {
            // A listener that hangs does so once the bundle is there.
            Bundle left = context.getBundle(location);
            if (left != null && !left.equals(sibling) && of(left) == null) {
                PluginInstance gone = new PluginInstance(plugin, left, this::of);
                gone.enter(VersionState.Event.REMOVE);
                instances.put(left.getBundleId(), gone);
                Task.start("uninstall " + plugin, null, () -> uninstall(List.of(gone)));
            }
            throw e;
        }
        instances.put(instance.bundle().getBundleId(), instance);
        return instance;
    }

    private Path prepare(Plugin plugin) throws IOException {
        // A jar that runs already was admitted before, and is only being wired anew.
        if (instances.values().stream()
                .noneMatch(other -> other.state().isLive() && other.plugin().equals(plugin))) {
            jars.admit(plugin);
        }
        return jars.bundle(plugin);
    }

    private Bundle install(Plugin plugin, Path file, String location, int startLevel) {
        try (InputStream jar = Files.newInputStream(file)) {
            platform.provideFor(jars.headers(plugin));
            return control().installBeside(context.getBundle(), location, jar, startLevel);
        } catch (IOException | BundleException e) {
            throw cannotInstall(plugin, e);
        }
    }

    private static Rejection cannotInstall(Plugin plugin, Exception e) {
        boolean worded = e.getClass() == IOException.class || e instanceof DamagedFileException;
        return new Rejection(Fault.of(
                plugin,
                Set.of(),
                plugin + " cannot be installed: " + (worded ? e.getMessage() : PluginCode.reason(e))));
    }

    /** Reads what the planner must know of a jar that is not installed. */
    public SwapTraits traits(Plugin plugin) {
        try {
            Attributes headers = jars.headers(plugin);
            return SwapTraits.of(plugin, Jars.reader(headers));
        } catch (DamagedFileException reportedByItsInstallation) {
            return SwapTraits.NONE;
        } catch (IOException e) {
            throw cannotInstall(plugin, e);
        }
    }

    /** Returns all that the platform offers to plugins. */
    public List<Capability> platformCapabilities() {
        return platform.capabilities();
    }

    /** Resolves the instances, and returns what keeps any from resolving. */
    public List<Fault> resolve(Collection<PluginInstance> staged) {
        List<PluginInstance> all = List.copyOf(staged);
        FrameworkWiring wiring = framework.adapt(FrameworkWiring.class);
        return watchdog.call(
                "resolve",
                () -> new ResolveFailures(wiring, this, platform).of(new Resolution(wiring, all, all()).run()));
    }

    /** Starts an instance. It runs the plugin's code, so it belongs in a {@link Task}. */
    void start(PluginInstance instance) throws Exception {
        if (!instance.isFragment()) {
            try {
                instance.bundle().start();
            } catch (BundleException e) {
                throw namingThrower(e, instance);
            }
            fleet.start(instance);
        }
    }

    /** Names the other plugin, if the start has failed in a hook or log handler of one. */
    private BundleException namingThrower(BundleException failure, PluginInstance starting) {
        return Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MOST_CAUSES)
                .flatMap(cause -> StackOwner.of(cause.getStackTrace(), all())
                        .filter(StackOwner::callback)
                        .map(owner -> owner.likeliest(other -> !other.equals(starting)))
                        .filter(thrower -> !thrower.equals(starting))
                        .map(thrower -> new BundleException(
                                OTHERS_CALLBACK + thrower + " has thrown " + PluginCode.reason(cause)))
                        .stream())
                .findFirst()
                .orElse(failure);
    }

    /** Stops an instance, and returns where it is stuck if it does not stop in time, or else nothing. */
    public String stop(PluginInstance instance, Duration deadline) {
        Bundle bundle = instance.bundle();
        if (!instance.equals(of(bundle))) {
            return "";
        }
        Task task;
        synchronized (instance) {
            // The server's own stop may come while a retired version is still at its.
            task = instance.stopping();
            // One that is only marked as started would start when the start level rises.
            if (task == null && instance.isStarted() && !isInActivator(bundle)) {
                task = StartThread.run("stop " + instance, instance.loader(), () -> {
                    strategies.releaseAll(
                            strategy -> ((OfferedService) strategy).owner().equals(instance));
                    List.copyOf(instance.beforeStop().values()).forEach(Task::attempt);
                    instance.beforeStop().clear();
                    fleet.stop(instance);
                    bundle.stop();
                });
                instance.stopping(task);
            }
        }
        String failure = "";
        try {
            failure = task == null ? "" : watchdog.await(task, List.of(instance), deadline);
        } catch (Rejection heldUp) {
            failure = heldUp.reason();
        } finally {
            instance.stopping(null);
        }
        if (bundle.getState() > Bundle.RESOLVED) {
            ForcedWithdrawal.withdrawAll(framework, instance);
            return failure;
        }
        ForcedWithdrawal.removeLogHandlers(instance);
        new JdkRegistrations(control(), drivers, libraryThreads).takeOut(instance, all(), deadline);
        if (!failure.isEmpty()) {
            LoggerFactory.getLogger("graft").warn("{} failed as it stopped: {}", instance, failure);
        }
        return "";
    }

    /** Tells whether a bundle is starting or stopping, and not just waiting for its lazy activation. */
    public static boolean isInActivator(Bundle bundle) {
        return bundle.getState() == Bundle.STOPPING
                || (bundle.getState() == Bundle.STARTING
                        && !bundle.adapt(BundleStartLevel.class).isActivationPolicyUsed());
    }

    public void stopOrAbandon(PluginInstance instance, Duration deadline) {
        String stuck = stop(instance, deadline);
        if (!stuck.isEmpty()) {
            LoggerFactory.getLogger("graft").warn("{} cannot stop, and is abandoned: {}", instance, stuck);
        }
    }

    void silence(PluginInstance instance) {
        ForcedWithdrawal.withdrawCallbacks(framework, instance);
    }

    /** Uninstalls instances. It blocks for as long as one hangs in its activator. */
    void uninstall(List<PluginInstance> gone) throws ReflectiveOperationException {

        for (PluginInstance instance : gone) {
            Bundle bundle = instance.bundle();
            if (instance.equals(of(bundle))
                    && (bundle.getState() == Bundle.UNINSTALLED
                            || Task.attempt(bundle::uninstall).isEmpty())) {
                instances.remove(bundle.getBundleId());
                instance.services(RegisteredServices.NONE);
                Internals.forgetUsage(framework, bundle);
            }
        }
        // Felix frees an uninstalled bundle when none is wired to it, which in a cycle or with a fragment is never.
        FrameworkWiring wiring = framework.adapt(FrameworkWiring.class);
        List<Bundle> unused = wiring.getRemovalPendingBundles().stream()
                .filter(pending -> wiring.getDependencyClosure(List.of(pending)).stream()
                        .allMatch(user -> user.getState() == Bundle.UNINSTALLED))
                .toList();
        if (!unused.isEmpty()) {
            wiring.refreshBundles(unused);
        }
    }
}
