package dev.graft.runtime.server;

import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.settings.layers.Assignment;
import dev.graft.store.revision.InputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a runtime of its own, which changes only when the test tells it to. */
public abstract class WithRuntime {
    @TempDir
    protected Path home;

    protected InProcess runtime;
    protected Server server;

    @BeforeEach
    protected final void start() throws Exception {
        runtime = InProcess.unwatched(home);
        server = runtime.server();
    }

    @AfterEach
    protected final void stop() {
        runtime.close();
    }

    protected final Outcome propose(Proposal.Edit... parts) {
        return propose(Proposal.Mode.STRICT, List.of(parts));
    }

    protected final Outcome propose(Proposal.Mode mode, List<Proposal.Edit> parts) {
        return server.changes().propose(new Proposal("test", mode, draft -> {
            for (Proposal.Edit part : parts) {
                part.apply(draft);
            }
        }));
    }

    protected final Proposal.Edit install(byte[] bytes) throws IOException {
        InputFile jar =
                InputFile.jar(Files.write(Files.createTempFile(home, "", ".jar"), bytes), "the jar", sha -> null);
        return draft -> {
            jar.store(draft);
            draft.put(jar.plugin());
        };
    }

    protected static Proposal.Edit set(String pid, String key, String value) {
        return draft -> draft.assign(pid, new Assignment(key, List.of(value), Assignment.TEXT, ""));
    }

    protected static Proposal.Edit unset(String pid) {
        return draft -> draft.unassign(pid, key -> true);
    }

    /** Returns the names and versions of the plugins that run. */
    protected final List<String> running() {
        return server.live()
                .running()
                .map(version -> version.plugin().toString())
                .sorted()
                .toList();
    }
}
