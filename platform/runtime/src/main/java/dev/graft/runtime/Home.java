package dev.graft.runtime;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.shape.Scalars;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import org.osgi.framework.BundleContext;

/**
 * How this server was started, which the launcher says in framework properties.
 *
 * @param state where the token and the address are written: {@code data} in a server, and otherwise a folder that is
 *     thrown away
 * @param profiles the active ones, lowest first
 * @param port overrides the setting
 * @param command with no server up, the one that is to run, or an empty name if none is; absent if all plugins start
 */
public record Home(
        Path root,
        Path lib,
        Path config,
        Path plugins,
        Path extras,
        Path data,
        Path state,
        List<String> profiles,
        OptionalInt port,
        Mode mode,
        Optional<String> command) {
    /** What the process is for. */
    public enum Mode {
        SERVE,
        /** A server that starts no plugin, and changes nothing by itself. */
        SAFE,
        /** One command with no server up. It takes in the watched folders, but stores nothing. */
        ONCE,
        /** One change of the stored revision with no server up, for which no plugin starts. */
        OFFLINE,
        /** A look at the data folder, for which no plugin is even installed. */
        INSPECT
    }

    public static Home of(BundleContext context) {
        Function<String, Path> folder = name -> Path.of(requireNonNull(context.getProperty("graft." + name), name));
        String os = System.getProperty("os.name").toLowerCase(Locale.ROOT);
        List<String> profiles =
                new ArrayList<>(List.of(os.startsWith("mac") ? "mac" : os.startsWith("windows") ? "windows" : "linux"));
        profiles.addAll(Scalars.split(requireNonNullElse(context.getProperty("graft.profiles"), "")));
        String port = context.getProperty("graft.port");
        return new Home(
                folder.apply("home"),
                folder.apply("lib"),
                folder.apply("config"),
                folder.apply("plugins"),
                folder.apply("extras"),
                folder.apply("data"),
                folder.apply("state"),
                profiles.stream().distinct().toList(),
                port == null ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(port)),
                Mode.valueOf(requireNonNullElse(context.getProperty("graft.mode"), "SERVE")),
                Optional.ofNullable(context.getProperty("graft.command")));
    }

    /** Returns the folder for files that are only on their way into a revision. Each start empties it. */
    public Path incoming() {
        return state.resolve("cache/incoming");
    }

    public boolean isServer() {
        return mode == Mode.SERVE || mode == Mode.SAFE;
    }

    /** Tells whether it starts the plugins and takes in the watched folders without being asked. */
    public boolean runsPlugins() {
        return mode == Mode.SERVE || mode == Mode.ONCE;
    }

    /** Returns where revisions and rejections are written. */
    public Path history() {
        return mode == Mode.ONCE ? state : data;
    }
}
