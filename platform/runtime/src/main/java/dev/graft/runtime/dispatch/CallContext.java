package dev.graft.runtime.dispatch;

import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.tally.Tallies;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.layers.Secrets;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What all calls share.
 *
 * @param live gives the live routes
 * @param wake starts a dormant plugin
 * @param extras the folder of the plugins that come with Graft but are not installed
 */
public record CallContext(
        Supplier<RoutingTable> live,
        RunningCalls running,
        Tallies tallies,
        SharedStrategies strategies,
        Supplier<ServerSettings> settings,
        Secrets secrets,
        Path extras,
        Consumer<PluginInstance> wake) {}
