package dev.graft.runtime.server;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.api.ConfigConsumer;
import dev.graft.api.Name;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.runtime.pipeline.ServerSettings;
import dev.graft.runtime.revision.Blobs;
import dev.graft.runtime.revision.Draft;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.staging.Task;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node.Mapping;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The server's own settings, which it needs before the pipeline that delivers them can run. */
@Name(ServerSettings.PID)
final class OwnSettings implements ConfigConsumer<ServerSettings> {
    private final Consumer<ServerSettings> logging;
    private volatile ServerSettings current = requireNonNull(bind(List.of(), Path.of("")));
    private volatile ServerSettings delivered = current;
    private volatile boolean following;

    OwnSettings(Consumer<ServerSettings> logging) {
        this.logging = logging;
    }

    /** Starts on the edited settings if they are sound, and else on the stored ones. */
    void peek(Revision stored, Proposal.Edit edits, Blobs blobs, Home home) {
        delivered = requireNonNullElse(read(new Draft(stored, blobs), draft -> {}, home), current);
        ServerSettings edited = read(new Draft(stored, blobs), edits, home);
        current = edited != null && Task.attempt(() -> checkTls(edited)).isEmpty() ? edited : delivered;
        logging.accept(current);
    }

    private static @Nullable ServerSettings read(Draft draft, Proposal.Edit edit, Home home) {
        try {
            edit.apply(draft);
        } catch (IOException | Rejection reportedByThePipeline) {
            return null;
        }
        List<Source> own = draft.content().sources().values().stream()
                .filter(source -> source.slot().pid().equals(ServerSettings.PID))
                .toList();
        Effective effective = new Settings(home.config(), home.profiles())
                .next(own, draft.content().assignments(), Set.of(), draft.blobs()::read)
                .of(ServerSettings.PID);
        return effective.problems().isEmpty() ? bind(effective.layers(), home.root()) : null;
    }

    private static @Nullable ServerSettings bind(List<Mapping> layers, Path directory) {
        return (ServerSettings) Binding.of(layers, type -> List.of(), directory)
                .bind(Shapes.of(ServerSettings.class, false))
                .value();
    }

    /** From now on, follows what the pipeline delivers. During the start that may be the stored settings at first. */
    void follow() {
        current = delivered;
        following = true;
        logging.accept(current);
    }

    @Override
    public void apply(ServerSettings settings) throws IOException {
        if (following && settings.trust().isPresent() && !settings.trust().equals(current.trust())) {
            settings.trust().get().keys();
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
            settings.tls().read();
        }
    }

    ServerSettings current() {
        return current;
    }
}
