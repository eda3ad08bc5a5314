package dev.graft.runtime.pipeline;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.checks.SmokeChecks;
import dev.graft.runtime.configadmin.ConfigPublisher;
import dev.graft.runtime.configadmin.Configurations;
import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.dispatch.RunningCalls;
import dev.graft.runtime.dormant.Dormancy;
import dev.graft.runtime.health.Quarantine;
import dev.graft.runtime.health.ThreadSupervisor;
import dev.graft.runtime.probation.Probations;
import dev.graft.runtime.requests.ServletRequests;
import dev.graft.runtime.routing.MetatypeCheck;
import dev.graft.runtime.services.ServiceViews;
import dev.graft.runtime.staging.ExtenderCheck;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.runtime.staging.PluginRunner;
import dev.graft.runtime.staging.Retirement;
import dev.graft.runtime.tally.Tallies;
import dev.graft.settings.layers.Secrets;
import dev.graft.store.journal.Journal;
import dev.graft.store.journal.Rejections;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * What the pipeline works with.
 *
 * @param safe whether a plugin runs only once an operator has asked for it, and a start stores nothing
 * @param serving whether the process is a server
 */
public record PipelineContext(
        Path home,
        Journal journal,
        PluginBundles pluginBundles,
        PluginRunner runner,
        ExtenderCheck extenders,
        RunningCalls calls,
        ServletRequests requests,
        Tallies tallies,
        SmokeChecks checks,
        Probations probations,
        ServiceViews views,
        Dormancy dormancy,
        Retirement retirement,
        Rejections rejections,
        Configurations configurations,
        ConfigPublisher publisher,
        Delivery delivery,
        MetatypeCheck metatypes,
        Secrets secrets,
        Supplier<ServerSettings> settings,
        Quarantine quarantine,
        ThreadSupervisor supervisor,
        boolean safe,
        boolean serving) {

    Duration pluginTimeout() {
        return settings.get().startTimeout();
    }
}
