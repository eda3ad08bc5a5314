package dev.graft.runtime.server;

import static java.util.Objects.requireNonNull;

import dev.graft.access.Tokens;
import dev.graft.api.Commands;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Workspace;
import dev.graft.log.Log;
import dev.graft.runtime.Calls;
import dev.graft.runtime.Changes;
import dev.graft.runtime.Health;
import dev.graft.runtime.Home;
import dev.graft.runtime.MavenTools;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.Supervisor;
import dev.graft.runtime.WatchedFolders;
import dev.graft.runtime.checks.SmokeChecks;
import dev.graft.runtime.configadmin.ConfigAdminGateway;
import dev.graft.runtime.configadmin.ConfigPublisher;
import dev.graft.runtime.configadmin.Configurations;
import dev.graft.runtime.configadmin.WritesMigration;
import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.dispatch.CallContext;
import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.dispatch.PluginCommands;
import dev.graft.runtime.dispatch.RunningCalls;
import dev.graft.runtime.dormant.Dormancy;
import dev.graft.runtime.dormant.KnownOffers;
import dev.graft.runtime.felix.DeclarativeServices;
import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.felix.OsgiLog;
import dev.graft.runtime.health.CrashLoop;
import dev.graft.runtime.health.Quarantine;
import dev.graft.runtime.health.RunMarker;
import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.jars.JarPreparation;
import dev.graft.runtime.jars.MavenToolsLoader;
import dev.graft.runtime.jars.TrustStore;
import dev.graft.runtime.pipeline.LiveState;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.pipeline.PipelineContext;
import dev.graft.runtime.pipeline.SettingsWarnings;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.Leaks;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.plugin.Workspaces;
import dev.graft.runtime.probation.Probations;
import dev.graft.runtime.requests.ServletRequests;
import dev.graft.runtime.routing.MetatypeCheck;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.schedule.Scheduler;
import dev.graft.runtime.services.NeededServices;
import dev.graft.runtime.services.ServiceViews;
import dev.graft.runtime.staging.ExtenderCheck;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.runtime.staging.PluginRunner;
import dev.graft.runtime.staging.Retirement;
import dev.graft.runtime.tally.Tallies;
import dev.graft.runtime.watch.StoredLinks;
import dev.graft.runtime.watch.Watcher;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.layers.Settings;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Storage;
import dev.graft.store.journal.ConfigurationLog;
import dev.graft.store.journal.Journal;
import dev.graft.store.journal.Rejections;
import dev.graft.store.journal.SpareCopies;
import dev.graft.store.journal.StoredConfiguration;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.resource.Capability;
import org.osgi.resource.Resource;
import org.osgi.service.log.LogReaderService;
import org.osgi.service.log.admin.LoggerAdmin;
import org.osgi.service.metatype.MetaTypeService;
import org.slf4j.LoggerFactory;

/**
 * The runtime's parts, wired together. The launcher, which cannot see this class, starts the plugins through
 * {@link #call}, stops them through {@link #close}, and learns from {@link #get} how long their shutdown hooks may take.
 */
final class RunningServer implements Server, Callable<List<String>>, AutoCloseable, Supplier<Duration>, Runnable {
    private static final Duration UPKEEP = Duration.ofSeconds(2);

    private final Home home;
    private final Storage storage;
    private final ThreadSupervisor supervisor = new ThreadSupervisor();

    private final RunMarker marker;
    private final ProcessGuard guard;

    private final ServerHealth health;
    private final OwnSettings own;
    private final Tokens tokens;
    private final PipelineContext parts;
    private final Pipeline pipeline;
    private final Dispatcher dispatcher;
    private final Scheduler scheduler;
    private final KnownOffers offers;
    private final Watcher watcher;
    private final Rejections rejections;
    private final Workspaces workspaces;
    private final Supplier<MavenTools> tools;

    private final CompletableFuture<Void> started = new CompletableFuture<>();
    private final List<Runnable> lastSteps = new CopyOnWriteArrayList<>();
    private volatile Optional<Proposal> first = Optional.empty();
    private volatile boolean stopping;

    RunningServer(BundleContext context, Disk disk) throws IOException {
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
                secrets::scrub);
        journal.problems().forEach(LoggerFactory.getLogger("graft")::warn);
        Quarantine quarantine = new Quarantine(storage, inspecting ? home.state() : home.data(), home.history());
        marker = home.mode() == Home.Mode.SERVE
                ? CrashLoop.open(storage, home, stored, journal.blobs(), quarantine)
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

        StoredLinks links = new StoredLinks(storage, home, stored.number() == 0);
        RoutingTable none = RoutingTable.empty(
                stored.number(), new Settings(home.config(), home.profiles()).through(links.atStart()));
        ConfigurationLog configurationLog = new ConfigurationLog(storage, home.data(), home.history());
        if (!inspecting) {
            configurationLog.open();
            WritesMigration.run(configurationLog, stored, none.settings(), journal.blobs());
        }
        Configurations configurations = new Configurations(configurationLog, home.mode() == Home.Mode.SERVE);
        AtomicReference<LiveState> live =
                new AtomicReference<>(new LiveState(stored, none, Map.of(), Map.of(), configurations.accepted()));

        tools = new MavenToolsLoader(home.lib());

        PluginBundles pluginBundles = new PluginBundles(
                context,
                home.lib(),
                new JarPreparation(journal.blobs(), tools, () -> TrustStore.of(own.current())),
                supervisor,
                () -> own.current().startTimeout());
        Supplier<RoutingTable> routes = () -> requireNonNull(live.get()).routes();
        RunningCalls running = new RunningCalls(pluginBundles::all);
        Tallies tallies = new Tallies();
        dispatcher = new Dispatcher(new CallContext(
                routes,
                running,
                tallies,
                pluginBundles.strategies(),
                own::current,
                secrets,
                home.extras(),
                this::wake));
        offers = new KnownOffers(home.data());
        scheduler = new Scheduler(dispatcher, routes);
        ServletRequests requests = new ServletRequests(context, running, tallies, secrets, routes, pluginBundles::of);
        SmokeChecks checks = new SmokeChecks(dispatcher, routes, own::current, secrets);
        workspaces = new Workspaces(storage, home.data(), pluginBundles::of);
        DeclarativeServices components = new DeclarativeServices(context);
        PluginRunner runner = new PluginRunner(context, pluginBundles, components, osgiLog, marker);
        ConfigAdminGateway configAdmin = new ConfigAdminGateway(context, pluginBundles, configurations);
        ConfigPublisher publisher = new ConfigPublisher(context, configAdmin, configurations, pluginBundles.watchdog());
        Delivery delivery = new Delivery(context, configAdmin, configurations, publisher, pluginBundles, runner);
        rejections = new Rejections(storage, home.history());
        Leaks leaks = new Leaks(pluginBundles.libraryThreads()::isFrom);
        parts = new PipelineContext(
                home.root(),
                journal,
                pluginBundles,
                runner,
                new ExtenderCheck(pluginBundles),
                running,
                requests,
                tallies,
                checks,
                new Probations(tallies, checks, journal, home.data(), () -> requireNonNull(live.get()), own::current),
                new ServiceViews(context, pluginBundles, requests),
                new Dormancy(home.command(), offers, pluginBundles.classPaths()),
                new Retirement(pluginBundles, running, leaks, this::sweep, () -> Internals.forgetLoggers(loggerAdmin)),
                rejections,
                configurations,
                publisher,
                delivery,
                new MetatypeCheck(service(context, MetaTypeService.class), secrets),
                secrets,
                own::current,
                quarantine,
                supervisor,
                !home.runsPlugins(),
                home.isServer());
        pipeline = new Pipeline(context, parts, live);
        watcher = new Watcher(
                home.config(),
                home.plugins(),
                pipeline,
                journal.blobs(),
                rejections,
                supervisor,
                links,
                own::filesChangeTogether,
                home.mode() == Home.Mode.SERVE,
                !home.runsPlugins());
        health = new ServerHealth(
                this,
                parts,
                pipeline,
                watcher,
                configAdmin,
                new SharedThreads(
                        pluginBundles,
                        () -> configAdmin.isRunning() && components.bundle().getState() == Bundle.ACTIVE,
                        supervisor),
                leaks,
                new CopyOnWriteArrayList<>());
        guard = new ProcessGuard(
                context.getProperty("graft.process") != null,
                pluginBundles,
                marker,
                this,
                () -> stop(Duration.ZERO, Duration.ZERO));

        pluginBundles.open(pipeline.catchUp()::request);

        own.loadAtStart(live(), watcher::pendingEdit, journal.blobs(), home);
        NeededServices.follow(context, pluginBundles, runner);
        context.registerService(Workspace.class, workspaces, null);
        context.registerService(
                Commands.class, new PluginCommands(dispatcher, running, pluginBundles::of, home.root()), null);
        context.registerService(ConfigConsumer.class.getName(), own, null);
    }

    private static <S> S service(BundleContext context, Class<S> type) {
        return context.getService(requireNonNull(context.getServiceReference(type), type.getName()));
    }

    private void wake(PluginInstance dormant) {
        parts.dormancy()
                .want(dormant, live().instances().values(), live().routes().settings());
        pipeline.wake();
    }

    private void saveOffers() {
        if (home.mode() == Home.Mode.SERVE && started.isDone()) {
            offers.save(live().routes(), live().revision().content().plugins().values());
        }
    }

    private void sweep() {
        workspaces.sweep(name -> Stream.concat(
                        live().revision().content().plugins().values().stream(),
                        parts.pluginBundles().all().stream()
                                .filter(instance -> instance.state() != VersionState.GONE)
                                .map(PluginInstance::plugin))
                .anyMatch(plugin -> plugin.name().equals(name)));
    }

    /** Starts the plugins, and returns what the server is degraded by. */
    @Override
    public List<String> call() {
        guard.install();
        pipeline.open();
        if (home.runsPlugins()) {
            first.filter(any -> live().revision().number() == 0).ifPresent(pipeline::propose);
            watcher.boot(home.isServer() ? parts.probations().resume() : Optional.empty());
        } else if (home.isServer()) {
            watcher.bootAsStored();
        } else {
            pipeline.propose(Proposal.start());
        }
        pipeline.wake();
        pipeline.retryEarlyCallers();
        own.follow();
        SettingsWarnings.ofProfiles(live().routes().settings()).forEach(LoggerFactory.getLogger("graft")::warn);
        lastSteps.forEach(Runnable::run);
        if (home.mode() == Home.Mode.SERVE) {
            watcher.start();
            pipeline.startPruning();
        }
        if (home.isServer()) {
            supervisor.repeat("the upkeep", this::upkeep);
        }
        if (home.mode() == Home.Mode.SERVE) {
            scheduler.start(supervisor, pipeline);
            parts.checks().start(supervisor);
            parts.probations().start(supervisor, pipeline);
        }
        marker.ready();
        started.complete(null);
        Log.get().flush();
        return health.problems();
    }

    private boolean upkeep() throws InterruptedException {
        Thread.sleep(UPKEEP.toMillis());
        if (!stopping) {
            marker.age();
            guard.reclaim();
            dispatcher.enforceTimeout();
            health.maintain();
            saveOffers();
        }
        return !stopping;
    }

    @Override
    public void beginWith(Proposal proposal) {
        first = Optional.of(proposal);
    }

    @Override
    public void beforeReady(Runnable action) {
        lastSteps.add(action);
    }

    @Override
    public CompletableFuture<Void> started() {
        return started;
    }

    @Override
    public boolean isReady() {
        return started.isDone() && !stopping;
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
        scheduler.close();
        parts.checks().close();
        parts.probations().close();
        dispatcher.close(forCalls);
        saveOffers();
        pipeline.close(forChange);
        Task.start("close", null, () -> workspaces.sweep(name -> false))
                .await(settings().startTimeout());
        marker.stopped();
        LoggerFactory.getLogger("graft").info("stopped");
        Log.get().prepareForExit();
    }

    /** Reloads, for the launcher. */
    @Override
    public void run() {
        if (isReady()) {
            LoggerFactory.getLogger("graft").info("reloading, as a signal asks");
            folders().reload();
        }
    }

    @Override
    public Duration get() {
        return settings().startTimeout();
    }

    @Override
    public Home home() {
        return home;
    }

    @Override
    public ServerSettings settings() {
        return own.current();
    }

    @Override
    public LiveState live() {
        return pipeline.live();
    }

    @Override
    public Changes changes() {
        return pipeline;
    }

    @Override
    public WatchedFolders folders() {
        return watcher;
    }

    @Override
    public Calls calls() {
        return dispatcher;
    }

    @Override
    public Health health() {
        return health;
    }

    @Override
    public Scheduler schedules() {
        return scheduler;
    }

    @Override
    public Supervisor supervisor() {
        return supervisor;
    }

    @Override
    public Journal journal() {
        return parts.journal();
    }

    @Override
    public List<StoredConfiguration> configurations() {
        return parts.configurations().log().all();
    }

    @Override
    public Rejections rejections() {
        return rejections;
    }

    @Override
    public Storage storage() {
        return storage;
    }

    @Override
    public Tokens tokens() {
        return tokens;
    }

    @Override
    public Secrets secrets() {
        return parts.secrets();
    }

    @Override
    public MavenTools tools() {
        return tools.get();
    }

    @Override
    public List<Capability> platformCapabilities() {
        return parts.pluginBundles().platformCapabilities();
    }

    @Override
    public Resource parse(Map<String, String> headers) throws BundleException {
        return parts.pluginBundles().control().parse(headers);
    }
}
