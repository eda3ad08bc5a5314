package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Health;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleRevisions;

/**
 * Follows what other bundles do with {@code start}, {@code stop}, {@code update}, {@code install} and {@code uninstall}.
 * Each takes effect as on Felix, and is then proposed as the verb's change would be. If that is rejected, the plugin
 * is put back as the revision has it.
 */
final class ManagedBundles {
    private final BundleContext framework;
    private final PipelineContext context;
    private final PluginBundles pluginBundles;
    private final Pipeline pipeline;
    private final AtomicBoolean touched = new AtomicBoolean();
    // By bundle, the name of the one that last did something to it.
    private final Map<Long, String> actors = new ConcurrentHashMap<>();
    // The same, where that was a staged version. What it has done is undone if it does not go live.
    private final Map<Long, PluginInstance> stagedActors = new ConcurrentHashMap<>();
    private final Set<Bundle> foreign = new ConcurrentSkipListSet<>();

    // The bundles that were running when an update began, so that Felix has tried to start them again.
    private final Set<Long> updatedRunning = ConcurrentHashMap.newKeySet();
    private volatile long lastTouch;
    private volatile List<Health.Unrecorded> unrecorded = List.of();

    ManagedBundles(BundleContext framework, PipelineContext context, Pipeline pipeline) {
        this.framework = framework;
        this.context = context;
        this.pluginBundles = context.pluginBundles();
        this.pipeline = pipeline;
    }

    void open() {
        framework.addBundleListener((SynchronousBundleListener) this::changed);
        pluginBundles.control().onUnmarkedChange(this::touch);
    }

    /** Graft starts only staged versions and stops only halted ones, so all else is another's doing. */
    private void changed(BundleEvent event) {
        Bundle bundle = event.getBundle();
        PluginInstance instance = pluginBundles.of(bundle);
        int type = event.getType();
        boolean byOther = instance == null
                ? foreign.contains(bundle)
                        || (type == BundleEvent.INSTALLED
                                && !framework.getBundle().equals(event.getOrigin()))
                : instance.state().isLive()
                        && !(instance.isHalted() && (type == BundleEvent.STOPPING || type == BundleEvent.STOPPED));
        if (type == BundleEvent.UNINSTALLED
                && (instance == null || !instance.state().isLive())) {
            actors.remove(bundle.getBundleId());
            if (foreign.remove(bundle)) {
                touch();
            }
        } else if (byOther) {
            if (instance == null) {
                foreign.add(bundle);
            }
            actor(bundle).ifPresent(actor -> noteActor(bundle, actor));
            if (instance != null && instance.isHalted() && type == BundleEvent.STARTING) {
                instance.restarted();
            } else if (instance != null && type == BundleEvent.RESOLVED) {
                instance.wiring().rewired();
                instance.wiring().resolved();
            } else if (instance != null
                    && type == BundleEvent.STOPPING
                    && pluginBundles.control().isUpdating(bundle)) {
                updatedRunning.add(bundle.getBundleId());
            }
            touch();
        } else if (type == BundleEvent.STOPPED && pluginBundles.isPlatform(bundle)) {
            touch();
        }
    }

    private void noteActor(Bundle subject, Bundle actor) {
        actors.put(subject.getBundleId(), String.valueOf(actor.getSymbolicName()));
        PluginInstance instance = pluginBundles.of(actor);
        // A start that is tried again finds the bundles of its first attempt, and takes them for its own.
        boolean tentative = instance != null
                && instance.state().isStaged()
                && !pipeline.live().routes().basis().isEmpty();
        stagedActors.compute(subject.getBundleId(), (id, earlier) -> tentative ? instance : null);
    }

    private void undoRejectedActors() {
        Set<String> spoilt = new HashSet<>();
        for (long id : List.copyOf(stagedActors.keySet())) {
            PluginInstance actor = stagedActors.remove(id);
            if (actor != null && actor.isRejected()) {
                pipeline.live().instances().values().stream()
                        .filter(instance -> instance.bundle().getBundleId() == id)
                        .forEach(instance -> spoilt.add(instance.plugin().id()));
                foreign.stream()
                        .filter(bundle -> bundle.getBundleId() == id && pluginBundles.of(bundle) == null)
                        .forEach(bundle -> Task.start("uninstall " + bundle, null, bundle::uninstall)
                                .await(context.pluginTimeout()));
            }
        }
        if (!spoilt.isEmpty()) {
            pipeline.repair(new Observed(Map.of(), Set.of(), Map.of(), spoilt));
        }
    }

    private Optional<Bundle> actor(Bundle subject) {
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.flatMap(
                                frame -> Stream.ofNullable(FrameworkUtil.getBundle(frame.getDeclaringClass())))
                        .filter(bundle -> !pluginBundles.isPlatform(bundle) && !bundle.equals(subject))
                        .findFirst());
    }

    private void touch() {
        lastTouch = System.nanoTime();
        touched.set(true);
        pipeline.catchUp().requestSoon();
    }

    /** Tells whether a bundle has done something a moment ago, and may well go on. */
    boolean isAtWork(Duration moment) {
        return touched.get() && System.nanoTime() - lastTouch < moment.toNanos();
    }

    boolean isTouched() {
        return touched.get();
    }

    /** Has the next {@link #record} look in any case, since what is done to a staged version raises no request. */
    void suspect() {
        touched.set(true);
    }

    /** Records all that differs from the live revision, on the pipeline's thread. */
    void record() {
        if (!touched.getAndSet(false)) {
            return;
        }
        undoRejectedActors();
        List<PluginInstance> gone = settledInstances()
                .filter(instance -> instance.bundle().getState() == Bundle.UNINSTALLED)
                .toList();
        if (!gone.isEmpty()) {
            propose(
                    "uninstall",
                    gone,
                    Observed.NOTHING,
                    draft -> gone.forEach(
                            instance -> draft.remove(instance.plugin().id())));
        }
        for (PluginInstance instance : settledInstances().toList()) {
            if (instance.state().isLive() && instance.bundle().getState() != Bundle.UNINSTALLED) {
                follow(instance);
            }
        }
        List<Health.Unrecorded> left = new ArrayList<>();
        foreign.removeIf(bundle -> bundle.getState() == Bundle.UNINSTALLED
                || pluginBundles.of(bundle) != null
                || pluginBundles.isPlatform(bundle));
        for (Bundle bundle : foreign) {
            if (!isBusy(bundle)) {
                adopt(bundle).ifPresent(left::add);
            }
        }
        unrecorded = left;

        LiveState live = pipeline.live();
        if (!NextRevision.placements(live.revision().placements(), live.instances(), pluginBundles)
                .equals(live.revision().placements())) {
            pipeline.repair(Observed.NOTHING);
        }
    }

    /** One that is in the middle of something is looked at when that ends. */
    private Stream<PluginInstance> settledInstances() {
        return pipeline.live().instances().values().stream().filter(instance -> !isBusy(instance.bundle()));
    }

    private boolean isBusy(Bundle bundle) {
        return PluginBundles.isInActivator(bundle) || pluginBundles.control().isUpdating(bundle);
    }

    private void follow(PluginInstance instance) {
        String id = instance.plugin().id();
        Bundle bundle = instance.bundle();
        if (!instance.isInstalled()) {
            update(instance);
        } else if (instance.isHalted()) {
            if (instance.isRestarted() && bundle.getState() == Bundle.ACTIVE) {
                propose("start", List.of(instance), adopting(id, instance), draft -> draft.start(id));
            }
        } else if (!instance.isFragment()
                && !instance.isDormant()
                && instance.isStarted() == pipeline.live().routes().idle().contains(id)) {
            boolean started = instance.isStarted();
            instance.dirty(true);
            propose(
                    started ? "start" : "stop",
                    List.of(instance),
                    new Observed(Map.of(), Set.of(id), Map.of(), Set.of()),
                    draft -> start(draft, id, started));
        }
    }

    /** The old version goes without its users, since they are wired to the very bundle that stays. */
    private static Observed adopting(String id, PluginInstance old) {
        Set<String> replaced = Set.of(old.plugin().id());
        return new Observed(Map.of(), replaced, Map.of(id, old.bundle()), replaced);
    }

    private static void start(Draft draft, String id, boolean started) {
        if (started) {
            draft.start(id);
        } else {
            draft.stop(id);
        }
    }

    /**
     * The updated bundle stays, unless it has failed to start again, or plugins still run on its old classes. Then its jar
     * is tried as the verb would.
     */
    private void update(PluginInstance old) {
        Bundle bundle = old.bundle();
        LiveState live = pipeline.live();
        InputFile jar = jar(bundle);
        Plugin plugin = jar.plugin();
        boolean started = old.isStarted() || old.isFragment();
        boolean failed = updatedRunning.remove(bundle.getBundleId()) && started && bundle.getState() <= Bundle.RESOLVED;
        boolean stays = plugin != null
                && (plugin.id().equals(old.plugin().id()) || !live.instances().containsKey(plugin.id()))
                && !failed
                && (bundle.adapt(BundleRevisions.class).getRevisions().size() == 1
                        || live.instances().values().stream()
                                .noneMatch(other -> other.wiring().wires().containsKey(old)))
                && pluginBundles.isTrusted(bundle.adapt(BundleRevision.class));
        Observed observed = stays
                ? adopting(requireNonNull(plugin).id(), old)
                : new Observed(Map.of(), Set.of(), Map.of(), Set.of(old.plugin().id()));
        propose("update", List.of(old), observed, draft -> {
            jar.store(draft);
            String id = requireNonNull(plugin).id();
            draft.put(plugin);
            if (!id.equals(old.plugin().id())) {
                draft.succeed(id, old.plugin().id());
                draft.locate(id, bundle.getLocation());
            }
            start(draft, id, started);
        });
    }

    private static InputFile jar(Bundle bundle) {
        try {
            return InputFile.jar(Internals.jar(bundle.adapt(BundleRevision.class)), "its jar", sha -> null);
        } catch (ReflectiveOperationException | RuntimeException notAFile) {
            return new InputFile(Path.of(""), "", null, null, "it was not installed from a jar", false);
        }
    }

    /** Records a bundle that another has installed, or else returns why it cannot be. It is then left as it is. */
    private Optional<Health.Unrecorded> adopt(Bundle bundle) {
        InputFile jar = jar(bundle);
        Plugin plugin = jar.plugin();
        Plugin namesake = plugin == null
                ? null
                : pipeline.live().revision().content().plugins().get(plugin.id());
        String obstacle = plugin == null
                ? jar.problem()
                : bundle.getSymbolicName() == null
                        ? "it has no Bundle-SymbolicName"
                        : namesake != null
                                ? "the revision has " + namesake
                                : !pluginBundles.isTrusted(bundle.adapt(BundleRevision.class))
                                        ? "it is not trusted"
                                        : "";
        if (plugin != null && obstacle.isEmpty()) {
            boolean started =
                    PluginInstance.isStarted(bundle) || bundle.getHeaders("").get(Constants.FRAGMENT_HOST) != null;
            obstacle = propose(
                    "install",
                    plugin.toString(),
                    bundle,
                    new Observed(Map.of(), Set.of(), Map.of(plugin.id(), bundle), Set.of()),
                    draft -> {
                        jar.store(draft);
                        draft.put(plugin);
                        draft.locate(plugin.id(), bundle.getLocation());
                        start(draft, plugin.id(), started);
                    });
        }
        return obstacle.isEmpty() || pluginBundles.of(bundle) != null || bundle.getState() == Bundle.UNINSTALLED
                ? Optional.empty()
                : Optional.of(new Health.Unrecorded(bundle, obstacle));
    }

    private void propose(String verb, List<PluginInstance> instances, Observed observed, Proposal.Edit edit) {
        String names = instances.stream().map(PluginInstance::toString).collect(joining(", "));
        if (!propose(verb, names, instances.get(0).bundle(), observed, edit).isEmpty()) {
            pipeline.repair(new Observed(
                    Map.of(),
                    Set.of(),
                    Map.of(),
                    instances.stream().map(instance -> instance.plugin().id()).collect(toSet())));
        }
    }

    /** Returns why the change is rejected; empty if it is not. */
    private String propose(String verb, String subject, Bundle bundle, Observed observed, Proposal.Edit edit) {
        String actor = actors.remove(bundle.getBundleId());
        String origin = "Bundle." + verb + (actor == null ? "" : " from " + actor);
        try {
            pipeline.run(new Proposal(origin, Proposal.Mode.STRICT, edit), observed);
            return "";
        } catch (Rejection e) {
            context.rejections()
                    .add(
                            origin,
                            "the " + verb + " of " + subject,
                            e,
                            pipeline.live().revision().number());
            return e.reason();
        }
    }

    List<Health.Unrecorded> unrecorded() {
        return unrecorded.stream()
                .filter(one -> one.bundle().getState() != Bundle.UNINSTALLED)
                .toList();
    }

    /** Names the bundles that no revision holds, and the plugins that the live one runs but that are not running. */
    List<String> problems() {
        int level = pluginBundles.startLevels().getStartLevel();
        return Stream.concat(
                        unrecorded().stream()
                                .map(one ->
                                        "another bundle has installed %s %s, which is in no revision and will be gone after a restart: %s"
                                                .formatted(
                                                        one.bundle().getSymbolicName(),
                                                        one.bundle().getVersion(),
                                                        one.reason())),
                        pipeline.live()
                                .running()
                                .filter(instance -> !instance.plugin().library()
                                        && !instance.isFragment()
                                        && instance.bundle().getState() <= Bundle.RESOLVED)
                                .map(instance -> instance.startLevel() > level
                                        ? "%s does not run: its start level is %s, and the framework's is %s"
                                                .formatted(instance, instance.startLevel(), level)
                                        : "%s does not run: another bundle has stopped it for now, or has failed to start it; see graft plugin start"
                                                .formatted(instance)))
                .toList();
    }
}
