package dev.graft.runtime.server;

import static java.util.Objects.requireNonNull;

import dev.graft.api.ConfigConsumer;
import dev.graft.api.Workspace;
import dev.graft.log.Log;
import dev.graft.runtime.access.Tokens;
import dev.graft.runtime.delivery.ConfigStore;
import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.health.CrashLoop;
import dev.graft.runtime.health.Health;
import dev.graft.runtime.health.Quarantine;
import dev.graft.runtime.health.RunMarker;
import dev.graft.runtime.intake.Intake;
import dev.graft.runtime.intake.LazyToolbox;
import dev.graft.runtime.intake.Toolbox;
import dev.graft.runtime.log.Feed;
import dev.graft.runtime.log.OsgiLog;
import dev.graft.runtime.log.Secrets;
import dev.graft.runtime.pipeline.BundleWrites;
import dev.graft.runtime.pipeline.Live;
import dev.graft.runtime.pipeline.Parts;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.runtime.pipeline.ServerSettings;
import dev.graft.runtime.pipeline.Warnings;
import dev.graft.runtime.revision.Journal;
import dev.graft.runtime.revision.Rejections;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.revision.SpareCopies;
import dev.graft.runtime.revision.Verification;
import dev.graft.runtime.routing.Metatypes;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Container;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Leaks;
import dev.graft.runtime.staging.Retirement;
import dev.graft.runtime.staging.ServiceReader;
import dev.graft.runtime.staging.Task;
import dev.graft.runtime.staging.Workspaces;
import dev.graft.runtime.storage.Disk;
import dev.graft.runtime.storage.Storage;
import dev.graft.runtime.watch.Watcher;
import dev.graft.settings.layers.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.log.LogReaderService;
import org.osgi.service.log.admin.LoggerAdmin;
import org.osgi.service.metatype.MetaTypeService;
import org.slf4j.LoggerFactory;

/**
 * The runtime's parts, wired together. The launcher, which cannot see this class, starts the plugins through
 * {@link #call}, stops them through {@link #close}, and learns from {@link #get} how long their shutdown hooks may take.
 */
public final class Server implements Callable<List<String>>, AutoCloseable, Supplier<Duration> {
    private static final Duration UPKEEP = Duration.ofSeconds(2);
    private static final String SAFE =
            "the server was started with --safe: it watches no file, and runs only the plugins that verbs start";
    private final Home home;
    private final Storage storage;
    private final Health health = new Health();
    private final Feed<String> logEntries = new Feed<>();
    private final RunMarker marker;
    private final ProcessGuard guard;
    private final boolean ownsProcess;
    private final SharedThreads sharedThreads;
    private final OwnSettings own;
    private final Tokens tokens;
    private final Parts parts;
    private final Pipeline pipeline;
    private final Dispatcher dispatcher;
    private final Watcher watcher;
    private final Rejections rejections;
    private final Workspaces workspaces;
    private final Supplier<Toolbox> tools;
    private final Leaks leaks = new Leaks();
    private final CompletableFuture<Void> started = new CompletableFuture<>();
    private final List<Runnable> lastSteps = new CopyOnWriteArrayList<>();
    private volatile boolean stopping;

    Server(BundleContext context, Disk disk) throws IOException {
        home = Home.of(context);
        storage = new Storage(disk);
        Journal journal = new Journal(
                storage, home.data(), home.history(), new SpareCopies(List.of(home.config(), home.plugins())));
        boolean inspecting = home.mode() == Home.Mode.INSPECT;
        Revision stored = inspecting ? Revision.NONE : journal.last();
        Secrets secrets = new Secrets(stored.secretKeys());
        Log log = Log.get();
        log.open(
                home.isServer() ? home.data().resolve("logs") : null,
                context.getProperty("graft.quiet") != null
                        ? Log.Threshold.ERROR
                        : home.isServer() ? Log.Threshold.TRACE : Log.Threshold.WARN,
                secrets::scrub,
                logEntries::publish);
        journal.problems().forEach(LoggerFactory.getLogger("graft")::warn);
        Quarantine quarantine = new Quarantine(storage, inspecting ? home.state() : home.data(), home.history());
        marker = home.mode() == Home.Mode.SERVE
                ? CrashLoop.open(storage, home.data(), stored, journal.blobs(), quarantine)
                : RunMarker.NONE;
        LoggerAdmin loggerAdmin = service(context, LoggerAdmin.class);
        OsgiLog osgiLog = new OsgiLog(
                service(context, LogReaderService.class),
                loggerAdmin,
                service(context, org.osgi.service.log.LoggerFactory.class));
        own = new OwnSettings(settings -> {
            log.configure(settings.logLevel(), settings.logLevels(), settings.logFormat());
            osgiLog.threshold(settings.logLevels().values().stream()
                    .reduce(settings.logLevel(), BinaryOperator.maxBy(Comparator.naturalOrder())));
        });
        tokens = new Tokens(storage, home.state());

        Routes none = Routes.empty(stored.number(), new Settings(home.config(), home.profiles()));
        AtomicReference<Live> live = new AtomicReference<>(new Live(stored, none, Map.of(), Map.of()));
        dispatcher = new Dispatcher(() -> requireNonNull(live.get()).routes(), secrets);
        tools = new LazyToolbox(home.lib());
        workspaces = new Workspaces(storage, home.data());
        Container container = new Container(
                context,
                home.lib(),
                new Intake(journal.blobs(), tools, () -> own.current().trust()),
                health,
                () -> own.current().startTimeout());
        ServiceReader reader =
                new ServiceReader(context, container, service(context, ServiceComponentRuntime.class), osgiLog, marker);
        ConfigStore configStore = new ConfigStore(context, container.watchdog());
        Delivery delivery = new Delivery(context, configStore, container, reader, this::notice);
        parts = new Parts(
                home.root(),
                journal,
                container,
                reader,
                dispatcher,
                new Retirement(container, dispatcher, leaks, () -> {
                    Internals.forgetLoggers(loggerAdmin);
                    sweep();
                }),
                configStore,
                delivery,
                new Metatypes(service(context, MetaTypeService.class), secrets),
                secrets,
                own::current,
                quarantine,
                health,
                !home.runsPlugins());
        pipeline = new Pipeline(parts, live);
        rejections = new Rejections(storage, home.history());
        watcher = new Watcher(
                home.config(),
                home.plugins(),
                pipeline,
                journal.blobs(),
                rejections,
                health,
                home.mode() == Home.Mode.SERVE,
                !home.runsPlugins());
        sharedThreads = new SharedThreads(container, health);
        guard = new ProcessGuard(container, marker, () -> stop(Duration.ZERO, Duration.ZERO));

        container.open(this::notice);
        configStore.listen(new BundleWrites(pipeline, delivery, rejections)::propose);
        own.peek(stored, watcher::pendingEdit, journal.blobs(), home);
        context.registerService(Workspace.class, workspaces, null);
        context.registerService(ConfigConsumer.class.getName(), own, null);
        ownsProcess = context.getProperty("graft.process") != null;
    }

    private static <S> S service(BundleContext context, Class<S> type) {
        return context.getService(requireNonNull(context.getServiceReference(type), type.getName()));
    }

    /** Returns the server, for a platform bundle that starts after the runtime. */
    public static Server of(BundleContext context) {
        return service(context, Server.class);
    }

    private void notice() {
        pipeline.notice();
    }

    private void sweep() {
        workspaces.sweep(name -> Stream.concat(
                        live().revision().content().plugins().values().stream(),
                        parts.container().all().stream()
                                .filter(instance -> instance.phase() != Instance.Phase.GONE)
                                .map(Instance::plugin))
                .anyMatch(plugin -> plugin.name().equals(name)));
    }

    /** Starts the plugins, and returns what the server is degraded by. */
    @Override
    public List<String> call() {
        if (ownsProcess) {
            guard.install();
            Log.get().captureStandardStreams();
        }
        pipeline.open();
        if (home.runsPlugins()) {
            watcher.boot();
        } else {
            pipeline.propose(Proposal.start());
        }
        own.follow();
        Warnings.ofProfiles(live().routes().settings()).forEach(LoggerFactory.getLogger("graft")::warn);
        lastSteps.forEach(Runnable::run);
        if (home.mode() == Home.Mode.SERVE) {
            watcher.start();
            pipeline.startPruning();
        }
        if (home.isServer()) {
            health.repeat("the upkeep", this::upkeep);
        }
        marker.ready();
        started.complete(null);
        Log.get().flush();
        return faults();
    }

    /** Notices what no event tells of, and tries again what has failed. */
    private boolean upkeep() throws InterruptedException {
        Thread.sleep(UPKEEP.toMillis());
        if (stopping) {
            return false;
        }
        marker.age();
        Log.get().tend();
        sharedThreads.look(settings().startTimeout());
        storage.confirmAll();
        if (!pipeline.problems().isEmpty() || !journal().problems().isEmpty()) {
            pipeline.retryPruning();
        }
        return true;
    }

    /** Has the action run when the plugins have started, before the server is ready. */
    public void beforeReady(Runnable action) {
        lastSteps.add(action);
    }

    /** Returns what completes when the plugins are configured and callable. */
    public CompletableFuture<Void> started() {
        return started;
    }

    public boolean isReady() {
        return started.isDone() && !stopping;
    }

    /** Returns all that keeps the server from running what its files and its revision say. */
    public List<String> faults() {
        List<String> faults = new ArrayList<>(home.mode() == Home.Mode.SAFE ? List.of(SAFE) : List.of());
        Stream.of(
                        health.failures(),
                        storage.problems(),
                        journal().problems(),
                        pipeline.problems(),
                        watcher.problems(),
                        sharedThreads.problems(),
                        Log.get().problems(),
                        live().routes().problems())
                .forEach(faults::addAll);
        live().failed().values().forEach(fault -> faults.add(fault.text()));
        watcher.rejected()
                .forEach(one -> faults.add(one.subject() + " was rejected\n"
                        + one.rejection().reason().indent(2).stripTrailing()));
        return faults.stream().map(secrets()::scrub).toList();
    }

    public List<String> warnings() {
        Live live = live();
        List<String> warnings =
                new ArrayList<>(Warnings.ofProfiles(live.routes().settings()));
        warnings.addAll(Warnings.of(live.routes(), live.routes().settings().pids(), parts.metatypes()));
        return warnings;
    }

    @Override
    public void close() {
        ServerSettings settings = settings();
        stop(home.isServer() ? settings.shutdownTimeout() : Duration.ZERO, settings.startTimeout());
        guard.release();
    }

    /** @param forChange how long the change under way may take to end */
    private void stop(Duration forCalls, Duration forChange) {
        stopping = true;
        watcher.close();
        dispatcher.close(forCalls);
        pipeline.close(forChange);
        Task.start("close", null, () -> workspaces.sweep(name -> false))
                .await(settings().startTimeout());
        marker.stopped();
        LoggerFactory.getLogger("graft").info("stopped");
        Log.get().prepareForExit();
    }

    @Override
    public Duration get() {
        return settings().startTimeout();
    }

    /** Reads all that is stored, and reports what is damaged. */
    public Verification.Report verify(boolean repair) throws IOException {
        Path tokenFile = home.data().resolve(Tokens.FILE);
        Path quarantineFile = home.data().resolve(Quarantine.FILE);
        return new Verification(journal(), repair)
                .run(Map.of(
                        tokenFile,
                        () -> Tokens.read(storage, tokenFile),
                        quarantineFile,
                        () -> Quarantine.read(storage, quarantineFile),
                        home.data().resolve(Rejections.FILE),
                        rejections::list));
    }

    public Health health() {
        return health;
    }

    public Storage storage() {
        return storage;
    }

    public Home home() {
        return home;
    }

    public ServerSettings settings() {
        return own.current();
    }

    public Live live() {
        return pipeline.live();
    }

    public Pipeline pipeline() {
        return pipeline;
    }

    public Dispatcher dispatcher() {
        return dispatcher;
    }

    public Watcher watcher() {
        return watcher;
    }

    public Journal journal() {
        return parts.journal();
    }

    public Rejections rejections() {
        return rejections;
    }

    public Container container() {
        return parts.container();
    }

    public Tokens tokens() {
        return tokens;
    }

    /** Returns the log's entries as they are made. */
    public Feed<String> logEntries() {
        return logEntries;
    }

    public Secrets secrets() {
        return parts.secrets();
    }

    public Leaks leaks() {
        return leaks;
    }

    /** Returns the means to fetch from Maven, which the first call loads. */
    public Toolbox tools() {
        return tools.get();
    }
}
