package dev.graft.runtime.server;

import dev.graft.access.Tokens;
import dev.graft.log.Log;
import dev.graft.runtime.Health;
import dev.graft.runtime.Home;
import dev.graft.runtime.configadmin.ConfigAdminGateway;
import dev.graft.runtime.health.Quarantine;
import dev.graft.runtime.pipeline.LiveState;
import dev.graft.runtime.pipeline.Pipeline;
import dev.graft.runtime.pipeline.PipelineContext;
import dev.graft.runtime.pipeline.PluginWarnings;
import dev.graft.runtime.pipeline.SettingsWarnings;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.Leaks;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.services.NeededServices;
import dev.graft.runtime.watch.Watcher;
import dev.graft.store.journal.ConfigurationLog;
import dev.graft.store.journal.Rejections;
import dev.graft.store.journal.Verification;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Gathers what each part of the server knows to be wrong, and looks after what no event tells of. */
record ServerHealth(
        RunningServer server,
        PipelineContext context,
        Pipeline pipeline,
        Watcher watcher,
        ConfigAdminGateway configAdmin,
        SharedThreads sharedThreads,
        Leaks retired,
        List<Part> parts)
        implements Health {
    private static final String SAFE =
            "the server was started with --safe: it watches no file, and runs only the plugins that verbs start";

    /** Tries again what has failed, and looks for what has got stuck. */
    void maintain() {
        Log.get().tend();
        sharedThreads.look(server.settings().startTimeout());
        server.storage().confirmAll();
        pipeline.catchUp().retry();
        context.delivery().maintain(server.settings().startTimeout());
        context.runner().maintain(pipeline.live().running());
        if (server.home().mode() == Home.Mode.SERVE) {
            var unused = Task.attempt(context.configurations().log()::save);
        }
        if (!pipeline.problems().isEmpty() || !server.journal().problems().isEmpty()) {
            pipeline.retryPruning();
        }
    }

    @Override
    public List<String> problems() {
        LiveState live = pipeline.live();
        return Stream.of(
                        server.home().mode() == Home.Mode.SAFE ? List.of(SAFE) : List.<String>of(),
                        server.supervisor().failures(),
                        server.storage().problems(),
                        server.journal().problems(),
                        context.configurations().log().problems(),
                        configAdmin.problems(),
                        pipeline.catchUp().problems(),
                        context.runner().problems(live.running()),
                        context.extenders().problems(live.running()),
                        NeededServices.problems(live.running()),
                        context.delivery().problems(server.settings().startTimeout()),
                        context.requests().problems(),
                        server.schedules().problems(),
                        context.checks().problems(),
                        context.probations().problems(),
                        parts.stream().flatMap(part -> part.problems().stream()).toList(),
                        pipeline.problems(),
                        watcher.problems(),
                        sharedThreads.problems(),
                        Log.get().problems(),
                        live.routes().problems(),
                        live.failed().values().stream().map(Fault::text).toList(),
                        watcher.rejected().stream()
                                .map(one -> one.subject() + " was rejected\n"
                                        + one.rejection().reason().indent(2).stripTrailing())
                                .toList())
                .flatMap(List::stream)
                .map(server.secrets()::scrub)
                .toList();
    }

    @Override
    public List<String> warnings() {
        LiveState live = pipeline.live();
        RoutingTable routes = live.routes();
        List<String> warnings = new ArrayList<>(SettingsWarnings.ofProfiles(routes.settings()));
        warnings.addAll(SettingsWarnings.of(
                routes, routes.settings().pids(), context.metatypes(), context.publisher()::binding));
        warnings.addAll(new PluginWarnings(
                        context, live.instances().values(), live.revision().content())
                .about(name -> true));
        context.probations().warnings().stream().map(server.secrets()::scrub).forEach(warnings::add);
        parts.forEach(part -> warnings.addAll(part.warnings()));
        return warnings;
    }

    @Override
    public Runnable add(Part part) {
        parts.add(part);
        return () -> parts.remove(part);
    }

    @Override
    public String whyNotReady() {
        return parts.stream()
                .map(Part::whyNotReady)
                .filter(why -> !why.isEmpty())
                .findFirst()
                .orElse("");
    }

    @Override
    public List<Check> checks() {
        return context.checks().states();
    }

    @Override
    public List<String> undescribed() {
        return context.dormancy()
                .undescribed(pipeline.live().instances().values().stream()
                        .filter(one -> Jars.usesApi(one::header))
                        .toList());
    }

    @Override
    public List<Draining> draining() {
        return context.pluginBundles().all().stream()
                .filter(instance -> instance.state() == VersionState.DRAINING)
                .map(instance -> new Draining(
                        instance.plugin(), context.calls().holding(instance).size()))
                .toList();
    }

    @Override
    public List<Unrecorded> unrecorded() {
        return pipeline.catchUp().unrecorded();
    }

    @Override
    public List<Leak> leaks() {
        return retired.find();
    }

    @Override
    public Verification.Report verify(boolean repair) throws IOException {
        Path data = server.home().data();
        return new Verification(server.journal(), repair)
                .run(Map.of(
                        data.resolve(Tokens.FILE),
                        () -> Tokens.read(server.storage(), data.resolve(Tokens.FILE)),
                        data.resolve(Quarantine.FILE),
                        () -> Quarantine.read(server.storage(), data.resolve(Quarantine.FILE)),
                        data.resolve(ConfigurationLog.FILE),
                        context.configurations().log()::verify,
                        data.resolve(Rejections.FILE),
                        server.rejections()::list));
    }
}
