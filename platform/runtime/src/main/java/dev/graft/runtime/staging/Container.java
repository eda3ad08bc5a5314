package dev.graft.runtime.staging;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.health.Health;
import dev.graft.runtime.intake.Intake;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Jars;
import dev.graft.runtime.revision.Plugin;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.storage.DamagedFileException;
import dev.graft.settings.bind.PluginCode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;
import org.slf4j.LoggerFactory;

/** The plugins' bundles in the framework. */
public final class Container {
    private final BundleContext context;
    private final Bundle framework;
    private final Intake intake;
    private final Watchdog watchdog;
    private final Map<Long, Instance> instances = new ConcurrentHashMap<>();
    private final PlatformBundles platform;
    private final FleetCode fleet;
    private long installs;

    public Container(BundleContext context, Path lib, Intake intake, Health health, Supplier<Duration> startTimeout) {
        this.context = context;
        // Asked for later, it would pass through the hooks of plugins.
        this.framework = context.getBundle(0);
        this.intake = intake;
        this.watchdog = new Watchdog(this, health, startTimeout);
        this.platform = new PlatformBundles(context, lib);
        this.fleet = new FleetCode(context, lib);
    }

    /** Hides from each bundle what it must not see, and tells of each live plugin whose services change. */
    public void open(Runnable onDirty) {
        watchdog.listen(onDirty);
        Visibility.install(context, this, platform, intake);
        context.addServiceListener((AllServiceListener) event -> {
            Instance instance = of(event.getServiceReference().getBundle());
            if (instance != null
                    && event.getType() != ServiceEvent.MODIFIED
                    && ServiceReader.matters(event.getServiceReference())) {
                instance.dirty(true);
                if (instance.phase() == Instance.Phase.LIVE) {
                    onDirty.run();
                }
            }
        });
    }

    /** Returns the platform's own bundles that use the API, as instances that are live for good. */
    public List<Instance> platform() {
        List<Instance> own = new ArrayList<>();
        for (Bundle bundle : context.getBundles()) {
            if (of(bundle) == null && String.valueOf(bundle.getSymbolicName()).startsWith("graft-")) {
                Instance instance = new Instance(new Plugin("graft", bundle.getVersion(), "", false), bundle, true);
                instance.enter(Instance.Phase.LIVE);
                own.add(instance);
            }
        }
        return own;
    }

    public Watchdog watchdog() {
        return watchdog;
    }

    /** Returns the instance that a bundle is, or null for one that Graft did not install as a plugin. */
    public @Nullable Instance of(@Nullable Bundle bundle) {
        return bundle == null ? null : instances.get(bundle.getBundleId());
    }

    /** Returns every plugin's instances, in any phase. */
    public Collection<Instance> all() {
        return instances.values();
    }

    /** Installs a plugin beside any other version of it. */
    public Instance install(Plugin plugin) {
        // The launcher knows by this form whose workspace holds the bundle's data files.
        String location = "graft:" + plugin.name() + "/" + ++installs;
        Instance instance;
        try {
            Path jar = prepare(plugin);
            instance = new Instance(
                    plugin, watchdog.call("install " + plugin, () -> install(plugin, jar, location)), false);
        } catch (IOException e) {
            throw cannotInstall(plugin, e);
        } catch (Rejection e) {
            // A listener that hangs does so once the bundle is there.
            Bundle left = context.getBundle(location);
            if (left != null) {
                Instance gone = new Instance(plugin, left, false);
                gone.enter(Instance.Phase.GONE);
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
                .noneMatch(other ->
                        other.phase() == Instance.Phase.LIVE && other.plugin().equals(plugin))) {
            intake.admit(plugin);
        }
        return intake.bundle(plugin);
    }

    private Bundle install(Plugin plugin, Path file, String location) {
        try (InputStream jar = Files.newInputStream(file)) {
            platform.provideFor(intake.headers(plugin));
            return context.installBundle(location, jar);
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

    /** Returns the name of the bundle that a plugin is a fragment of; empty if it is none. */
    String host(Plugin plugin) {
        try {
            return plugin.library() ? Jars.name(intake.headers(plugin), Constants.FRAGMENT_HOST) : "";
        } catch (IOException e) {
            throw cannotInstall(plugin, e);
        }
    }

    /** Returns the packages that the platform offers to plugins. */
    public Set<String> platformPackages() {
        return platform.packages();
    }

    /** Resolves the instances, and returns what keeps any from resolving. */
    public List<Fault> resolve(Collection<Instance> staged) {
        List<Instance> all = List.copyOf(staged);
        return watchdog.call("resolve", () -> resolveNow(all));
    }

    private List<Fault> resolveNow(List<Instance> staged) {
        FrameworkWiring wiring = framework.adapt(FrameworkWiring.class);
        wiring.resolveBundles(staged.stream().map(Instance::bundle).toList());
        List<Instance> unresolved = new ArrayList<>();
        for (Instance instance : staged) {
            if (instance.bundle().getState() == Bundle.INSTALLED) {
                unresolved.add(instance);
            } else {
                Set<Instance> needs = new HashSet<>();
                reach(instance, needs);
                instance.needs(Set.copyOf(needs));
            }
        }
        return new Diagnosis(wiring, this, platform).of(unresolved);
    }

    private void reach(Instance instance, Set<Instance> found) {
        if (found.add(instance)) {
            providers(instance).forEach(provider -> reach(provider, found));
        }
    }

    /** Returns the plugins that an instance is wired to. */
    public Set<Instance> providers(Instance instance) {
        return ends(instance, wiring -> wiring.getRequiredWires(null), wire -> true, BundleWire::getProvider);
    }

    /** Returns the plugins that are wired to an instance, with or without those that could do without it. */
    public Set<Instance> dependents(Instance instance, boolean optional) {
        return ends(
                instance,
                wiring -> wiring.getProvidedWires(null),
                wire -> optional || Diagnosis.isMandatory(wire.getRequirement()),
                BundleWire::getRequirer);
    }

    private Set<Instance> ends(
            Instance instance,
            Function<BundleWiring, @Nullable List<BundleWire>> wires,
            Predicate<BundleWire> counts,
            Function<BundleWire, BundleRevision> end) {
        BundleWiring wiring = instance.bundle().adapt(BundleWiring.class);
        List<BundleWire> all = wiring == null ? null : wires.apply(wiring);
        return requireNonNullElse(all, List.<BundleWire>of()).stream()
                .filter(counts)
                .flatMap(wire -> Stream.ofNullable(of(end.apply(wire).getBundle())))
                .filter(other -> !other.equals(instance))
                .collect(toSet());
    }

    /** Starts an instance. It runs the plugin's code, so it belongs in a {@link Task}. */
    void start(Instance instance) throws Exception {
        if (instance.header(Constants.FRAGMENT_HOST).isEmpty()) {

            instance.bundle().start(Bundle.START_TRANSIENT);
            fleet.start(instance);
        }
    }

    /** Stops an instance, and returns where it is stuck if it does not stop in time, or else nothing. */
    public String stop(Instance instance, Duration deadline) {
        Bundle bundle = instance.bundle();
        Task task;
        synchronized (instance) {
            // The server's own stop may come while a retired version is still at its.
            task = instance.stopping();
            if (task == null && bundle.getState() == Bundle.ACTIVE) {
                task = Task.start("stop " + instance, instance.loader(), () -> {
                    fleet.stop(instance);
                    bundle.stop(Bundle.STOP_TRANSIENT);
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
            Silencing.withdrawAll(framework, instance);
            return failure;
        }
        Silencing.removeLogHandlers(instance);
        if (!failure.isEmpty()) {
            LoggerFactory.getLogger("graft").warn("{} failed as it stopped: {}", instance, failure);
        }
        return "";
    }

    void silence(Instance instance) {
        Silencing.withdrawCallbacks(framework, instance);
    }

    /** Uninstalls instances. It blocks for as long as one hangs in its activator. */
    void uninstall(List<Instance> gone) throws ReflectiveOperationException {
        for (Instance instance : gone) {
            Bundle bundle = instance.bundle();
            if (bundle.getState() == Bundle.UNINSTALLED
                    || Task.attempt(bundle::uninstall).isEmpty()) {
                instances.remove(bundle.getBundleId());
                instance.services(Services.NONE);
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
