package dev.graft.runtime.server;

import static java.util.Objects.requireNonNull;

import dev.graft.api.CommandException;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Name;
import dev.graft.runtime.Home;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.jars.TrustStore;
import dev.graft.runtime.pipeline.LiveState;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Problem;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** The server's own settings, which it needs before the pipeline that delivers them can run. */
@Name(ServerSettings.PID)
final class OwnSettings implements ConfigConsumer<ServerSettings> {
    private final Consumer<ServerSettings> logging;
    private volatile ServerSettings current = bind(List.of(), Path.of(""));
    private volatile ServerSettings delivered = current;
    private volatile boolean following;

    OwnSettings(Consumer<ServerSettings> logging) {
        this.logging = logging;
    }

    /**
     * Starts on the edited settings if they are sound, and else on the stored ones.
     *
     * @param edits gives the edit that takes in the watched files of some PIDs
     * @throws Rejection if neither will do, and plugins would run: the defaults trust every jar
     */
    void loadAtStart(LiveState start, Function<Set<String>, Proposal.Edit> edits, Blobs blobs, Home home) {
        Revision stored = start.revision();
        boolean fallback = stored.number() > 0;
        try {
            delivered = read(start, pids -> draft -> {}, blobs, home);
        } catch (Rejection unusable) {
            fallback = false;
        }
        current = delivered;
        try {
            // What a safe start stores on an empty history would later count as the settings to fall back on.
            if (home.mode() == Home.Mode.SAFE && stored.number() == 0) {
                read(start, edits, blobs, home);
            } else if (home.runsPlugins()) {
                ServerSettings edited = read(start, edits, blobs, home);
                String failure = Task.attempt(() -> checkTls(edited));
                if (!failure.isEmpty()) {
                    throw new Rejection(Fault.of(failure));
                }
                current = edited;
                delivered = fallback ? delivered : edited;
            }
        } catch (Rejection e) {
            if (!fallback) {
                throw new Rejection(Fault.of(
                        "the server's own settings cannot be used, and there are no earlier ones to fall back on\n"
                                + e.reason().indent(2).stripTrailing()));
            }
        }
        logging.accept(current);
    }

    private static ServerSettings read(
            LiveState start, Function<Set<String>, Proposal.Edit> edits, Blobs blobs, Home home) {
        Set<String> pids = new HashSet<>(Set.of(ServerSettings.PID));
        Effective effective;
        do {
            Draft draft = new Draft(start.revision(), blobs);
            try {
                edits.apply(pids).apply(draft);
            } catch (IOException e) {
                throw new Rejection(Fault.of("they cannot be stored: " + PluginCode.reason(e)));
            }
            draft.content().sources().values().stream()
                    .filter(source -> Collections.disjoint(source.pids(), pids))
                    .toList()
                    .forEach(source -> draft.remove(source.slot()));
            effective =
                    draft.settings(start.routes().settings(), start.writes()).of(ServerSettings.PID);
        } while (pids.addAll(effective.refers()));
        refuse(effective.problems());
        return bind(effective.layers(), home.root());
    }

    private static ServerSettings bind(List<Mapping> layers, Path directory) {
        Bound bound = Binding.of(layers, type -> List.of(), directory).bind(Shapes.of(ServerSettings.class, false));
        refuse(bound.report().problems());
        return (ServerSettings) requireNonNull(bound.value());
    }

    private static void refuse(List<Problem> problems) {
        if (!problems.isEmpty()) {
            throw new Rejection(problems.stream()
                    .map(problem -> Fault.of(problem.toString()))
                    .toList());
        }
    }

    /** From now on, follows what the pipeline delivers. During the start that may be the stored settings at first. */
    void follow() {
        current = delivered;
        following = true;
        logging.accept(current);
    }

    @Override
    public void apply(ServerSettings settings) throws IOException {
        if (following
                && TrustStore.of(settings).isPresent()
                && !TrustStore.of(settings).equals(TrustStore.of(current))) {
            TrustStore.of(settings).get().keys();
        }
        checkTls(settings);
        delivered = settings;
        if (following) {
            current = settings;
            logging.accept(settings);
        }
    }

    private void checkTls(ServerSettings settings) {
        if (settings.tls().isOn() && !settings.tls().equals(delivered.tls())) {
            Optional<String> fault = settings.tls().read().fault(Instant.now());
            // A start has no better one to keep.
            if (following && fault.isPresent()) {
                throw new CommandException("the TLS certificate " + fault.get());
            }
        }
    }

    /** Goes by the live revision even during the start, so that a rejected edit cannot lift the rule for itself. */
    boolean filesChangeTogether() {
        return delivered.filesChange() == ServerSettings.FilesChange.TOGETHER;
    }

    ServerSettings current() {
        return current;
    }
}
