package dev.graft.runtime.plugin;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.plan.Deployment;
import dev.graft.runtime.plan.SwapTraits;
import dev.graft.runtime.plan.VersionState;
import dev.graft.store.revision.Extenders;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;

/** One installed version of a plugin, and its bundle. The pipeline's thread changes it; any thread may read it. */
public final class PluginInstance implements PluginVersion {
    private final Plugin plugin;
    private final Bundle bundle;
    private final BundleRevision revision;
    private final SwapTraits traits;
    private final Wiring wiring;
    private volatile VersionState state = VersionState.STAGED;
    private volatile boolean dirty = true;
    private volatile @Nullable CompletableFuture<Void> gate;
    private volatile RegisteredServices services = RegisteredServices.NONE;
    private volatile @Nullable Task stopping;
    private volatile long order;
    private volatile boolean rejected;
    private volatile boolean restarted;
    private final boolean lends;
    private final boolean blueprint;
    private volatile boolean keeps;
    private final Map<String, String> refusals = new ConcurrentHashMap<>();
    private final ServiceUse usage = new ServiceUse();
    private final Generations generations = new Generations();
    private final Set<String> supplied = ConcurrentHashMap.newKeySet();
    private final Map<Object, Task.Code> beforeStop = Collections.synchronizedMap(new IdentityHashMap<>(1));
    private volatile long haltedAt;
    private volatile boolean sealed;
    private volatile boolean dormant;

    /** Makes a staged instance, which finds those that it is wired to by their bundles. */
    public PluginInstance(Plugin plugin, Bundle bundle, Function<Bundle, @Nullable PluginInstance> others) {
        this.plugin = plugin;
        this.bundle = bundle;
        this.wiring = new Wiring(this, others);
        this.revision = bundle.adapt(BundleRevision.class);
        this.traits = SwapTraits.of(plugin, this::header);
        this.lends = Jars.lends(plugin, this::header) && traits.host().isEmpty();
        this.blueprint = !plugin.library() && !isPlatform() && Extenders.asksForBlueprint(this::header, this::holdsXml);
    }

    /** Returns the instance for one of the bundles that Graft always runs. */
    public static PluginInstance ofPlatform(Bundle bundle) {
        PluginInstance instance =
                new PluginInstance(new Plugin("graft", bundle.getVersion(), "", false), bundle, none -> null);
        instance.enter(VersionState.Event.SWITCH);
        return instance;
    }

    @Override
    public Plugin plugin() {
        return plugin;
    }

    @Override
    public Bundle bundle() {
        return bundle;
    }

    public boolean isPlatform() {
        return plugin.sha().isEmpty();
    }

    public boolean isFleet() {
        return Jars.isFleet(plugin.name(), header(Jars.PART));
    }

    /** Tells whether its code is Graft's own, whose commands are verbs. */
    public boolean offersVerbs() {
        return isPlatform() || isFleet();
    }

    /** Tells whether a revision is the one that Graft installed, and not what another bundle has updated it to. */
    public boolean is(@Nullable BundleRevision other) {
        return revision.equals(other);
    }

    /** Tells whether its bundle is still there, with the jar that Graft installed. */
    public boolean isInstalled() {
        return bundle.getState() != Bundle.UNINSTALLED && is(bundle.adapt(BundleRevision.class));
    }

    public boolean isFragment() {
        return !traits.host().isEmpty();
    }

    public boolean hasBlueprint() {
        return blueprint;
    }

    /** Tells whether a folder of its jar has an XML file. */
    public boolean holdsXml(String folder) {
        Enumeration<String> paths = bundle.getState() == Bundle.UNINSTALLED ? null : bundle.getEntryPaths(folder);
        return paths != null && Collections.list(paths).stream().anyMatch(path -> path.endsWith(".xml"));
    }

    /** Tells whether it is there for others to use. */
    public boolean lends() {
        return lends;
    }

    /** Tells whether it is on its way out, as seen from an instance that is not. */
    public boolean isPastFor(PluginInstance viewer) {
        return viewer.state.isStaged()
                ? state.isOutgoing() || state.isRetired()
                : viewer.state.isLive() && state.isRetired();
    }

    /** Returns the names of the packages that it exports. */
    public Set<String> exports() {
        return revision.getDeclaredCapabilities(BundleRevision.PACKAGE_NAMESPACE).stream()
                .map(export -> String.valueOf(export.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE)))
                .collect(toSet());
    }

    /** Returns its turn among the plugins of its start level. */
    long order() {
        return order;
    }

    public void order(long turn) {
        order = turn;
    }

    /** Returns its bundle's start level; 0 if that is uninstalled. */
    public int startLevel() {
        try {
            return bundle.adapt(BundleStartLevel.class).getStartLevel();
        } catch (IllegalArgumentException uninstalled) {
            return 0;
        }
    }

    /** Tells whether its bundle runs, or will when the start level allows. */
    public boolean isStarted() {
        return isStarted(bundle);
    }

    public static boolean isStarted(Bundle bundle) {
        try {
            return bundle.getState() > Bundle.RESOLVED
                    || bundle.adapt(BundleStartLevel.class).isPersistentlyStarted();
        } catch (IllegalArgumentException uninstalled) {
            return false;
        }
    }

    /** Tells whether another bundle has started it since it was halted. */
    public boolean isRestarted() {
        return restarted;
    }

    public void restarted() {
        restarted = true;
    }

    /** Tells whether it came with a change that was rejected or only tried. */
    public boolean isRejected() {
        return rejected;
    }

    public void reject() {
        rejected = true;
        enter(VersionState.Event.REMOVE);
    }

    /** Returns by component why it has refused the last settings that a bundle wrote. Any thread may change that. */
    public Map<String, String> refusals() {
        return refusals;
    }

    public VersionState state() {
        return state;
    }

    public synchronized void enter(VersionState.Event event) {
        if (!isHalted()) {
            haltedAt = System.nanoTime();
        }
        state = state.after(event);
    }

    /** Tells whether it took calls at or after a reading of {@code System.nanoTime}. */
    public boolean wasOpenAt(long nanos) {
        return !isHalted() || haltedAt - nanos >= 0;
    }

    /** Tells whether not even a call within another may begin on it, which passes a gate and may use a draining version. */
    public boolean isSealed() {
        return sealed || (isHalted() && state != VersionState.DRAINING);
    }

    public void seal(boolean value) {
        sealed = value;
    }

    /** Tells whether it is left unstarted since one command runs with no server up, which does not need it. */
    public boolean isDormant() {
        return dormant;
    }

    /** Leaves it unstarted, with what is known of its services. */
    public void leaveDormant(RegisteredServices described) {
        dormant = true;
        dirty = false;
        services = described;
    }

    public Wiring wiring() {
        return wiring;
    }

    public ServiceUse usage() {
        return usage;
    }

    public Generations generations() {
        return generations;
    }

    /** Returns the names of the components that have had all their services, in this version or an earlier one. */
    public Set<String> onceSupplied() {
        return supplied;
    }

    /** Returns what has been put off until its last call has ended, by the object that it is about. */
    public Map<Object, Task.Code> beforeStop() {
        return beforeStop;
    }

    public boolean isHalted() {
        return state.isHalted();
    }

    /** Returns a live instance as the planner sees it. */
    public Deployment.Version describe() {
        Map<String, Boolean> wires = new HashMap<>();
        wiring.wires().forEach((provider, mandatory) -> {
            if (provider.state.isLive()) {
                wires.put(provider.plugin.id(), mandatory);
            }
        });
        return new Deployment.Version(
                plugin, state, !isHalted() && bundle.getState() == Bundle.ACTIVE, keeps, traits, wires);
    }

    /** Returns what new calls must wait for, or null if they may go ahead. */
    public @Nullable CompletableFuture<Void> gate() {
        return gate;
    }

    public void gate(@Nullable CompletableFuture<Void> until) {
        gate = until;
    }

    /** Notes that it has an object in its workspace that can hold others. */
    void keepsObjects() {
        keeps = true;
    }

    @Override
    public Set<PluginInstance> needs() {
        return wiring.needs();
    }

    @Override
    public List<Plugin> uses() {
        return wiring.wires().keySet().stream()
                .filter(other -> other.state.isLive())
                .map(PluginInstance::plugin)
                .toList();
    }

    @Override
    public boolean mustRestart() {
        return traits.mustRestart();
    }

    /** Returns what it had registered when that was last read. */
    @Override
    public RegisteredServices services() {
        return services;
    }

    public void services(RegisteredServices read) {
        services = read;
        // A component may look its service up only when it is called.
        read.references().flatMap(reference -> reference.providers().stream()).forEach(usage::uses);
        supplied.addAll(read.supplied());
        supplied.removeAll(read.failures().keySet());
    }

    /** Tells whether a service has come or gone since {@link #services} was read. */
    public boolean isDirty() {
        return dirty;
    }

    public void dirty(boolean value) {
        dirty = value && !dormant;
    }

    public String header(String name) {
        return requireNonNullElse(bundle.getHeaders("").get(name), "").strip();
    }

    /** Returns the stop that is being waited for, if there is one. */
    public @Nullable Task stopping() {
        return stopping;
    }

    public void stopping(@Nullable Task task) {
        stopping = task;
    }

    public @Nullable ClassLoader loader() {
        BundleWiring current = bundle.adapt(BundleWiring.class);
        return current == null ? null : current.getClassLoader();
    }

    @Override
    public String toString() {
        return plugin.toString();
    }
}
