package dev.graft.runtime.dispatch;

import java.util.function.Supplier;
import java.nio.file.Path;
import dev.graft.runtime.ServerSettings;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.layers.Secrets;
import dev.graft.runtime.routing.RoutingTable;
/**
 * What all calls share.
 *
 * @param live gives the live routes
 * @param extras the folder of the plugins that come with Graft but are not installed
 */
public record Dispatch(
        Supplier<RoutingTable> live,
        RunningCalls running,
        SharedStrategies strategies,
        Supplier<ServerSettings> settings,
        Secrets secrets,
        Path extras) {}
