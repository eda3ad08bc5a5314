package dev.graft.runtime.server;

import static java.util.Objects.requireNonNull;

import dev.graft.api.ConfigConsumer;
import dev.graft.api.Workspace;
import dev.graft.runtime.access.Tokens;
import dev.graft.runtime.delivery.ConfigStore;
import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.felix.Internals;
import dev.graft.runtime.intake.Intake;
import dev.graft.runtime.intake.LazyToolbox;
import dev.graft.runtime.intake.Toolbox;
import dev.graft.runtime.log.Log;
import dev.graft.runtime.log.OsgiLog;
import dev.graft.runtime.log.Secrets;
import dev.graft.runtime.pipeline.BundleWrites;
import dev.graft.runtime.pipeline.Live;
import dev.graft.runtime.pipeline.Parts;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.pipeline.ServerSettings;
import dev.graft.runtime.pipeline.Warnings;
import dev.graft.runtime.revision.Journal;
import dev.graft.runtime.revision.Rejections;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.routing.Metatypes;
import dev.graft.runtime.routing.Routes;
import dev.graft.runtime.staging.Container;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Leaks;
import dev.graft.runtime.staging.Retirement;
import dev.graft.runtime.staging.ServiceReader;
import dev.graft.runtime.staging.Task;
import dev.graft.runtime.staging.Workspaces;
import dev.graft.runtime.watch.Watcher;
import dev.graft.settings.layers.Settings;
import java.io.IOException;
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
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.log.LogReaderService;
import org.osgi.service.log.admin.LoggerAdmin;
import org.osgi.service.metatype.MetaTypeService;
import org.slf4j.LoggerFactory;

/**
 * The runtime's parts, wired together. The launcher, which cannot see this class, starts the plugins through
 * {@link #call} and stops them through {@link #close}.
 */
public final class Server implements Callable<List<String>>, AutoCloseable {
    private final Home home;
    private final Log log;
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

    Server(BundleContext context) throws IOException {
        home = Home.of(context);
        Journal journal = new Journal(home.data(), home.state());
        Revision stored = journal.last();
        Secrets secrets = new Secrets(stored.secretKeys());
        log = new Log(
                home.isServer() ? home.data().resolve("logs") : null,
                context.getProperty("graft.quiet") != null,
                secrets);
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
        tokens = new Tokens(home.state());

        Routes none = Routes.empty(stored.number(), new Settings(home.config(), home.profiles()));
        AtomicReference<Live> live = new AtomicReference<>(new Live(stored, none, Map.of(), Map.of()));
        dispatcher = new Dispatcher(() -> requireNonNull(live.get()).routes(), secrets);
        tools = new LazyToolbox(home.lib());
        workspaces = new Workspaces(context, home.data());
        Container container = new Container(
                context,
                home.lib(),
                new Intake(journal.blobs(), tools, () -> own.current().trust()),
                workspaces);
        ServiceReader reader =
                new ServiceReader(context, container, service(context, ServiceComponentRuntime.class), osgiLog);
        ConfigStore configStore = new ConfigStore(context, service(context, ConfigurationAdmin.class));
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
                own::current);
        pipeline = new Pipeline(parts, live);
        rejections = new Rejections(home.state());
        watcher = new Watcher(home.config(), home.plugins(), pipeline, journal.blobs(), rejections, home.isServer());

        container.open(this::notice);
        configStore.listen(new BundleWrites(pipeline, delivery, rejections)::propose);
        own.peek(stored, watcher.pendingEdit(ServerSettings.PID), journal.blobs(), home);
        context.registerService(Workspace.class, workspaces, null);
        context.registerService(ConfigConsumer.class.getName(), own, null);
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
        pipeline.open();
        watcher.boot();
        own.follow();
        Warnings.ofProfiles(live().routes().settings()).forEach(LoggerFactory.getLogger("graft")::warn);
        lastSteps.forEach(Runnable::run);
        if (home.isServer()) {
            watcher.start();
            pipeline.startPruning();
        }
        started.complete(null);
        return faults();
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
        List<String> faults = new ArrayList<>(live().routes().problems());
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
    public void close() throws IOException {
        stopping = true;
        watcher.close();
        dispatcher.close(home.isServer() ? settings().shutdownTimeout() : Duration.ZERO);
        pipeline.close();
        Task.start("close", null, () -> workspaces.sweep(name -> false)).await(Duration.ofSeconds(5));
        LoggerFactory.getLogger("graft").info("stopped");
        log.close();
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

    public Log log() {
        return log;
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
