package dev.graft.runtime.server;

import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.InputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.ConfigurationAdmin;

/** Gives each test a runtime of its own, which changes only when the test tells it to. */
public abstract class WithRuntime {
    @TempDir
    protected Path home;

    protected InProcess runtime;
    protected Server server;

    @BeforeEach
    protected final void start() throws Exception {
        runtime = open();
        server = runtime.server();
    }

    protected InProcess open() throws Exception {
        return InProcess.unwatched(home);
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

    protected static Proposal.Edit unset(String pid, String key) {
        return draft -> draft.unassign(pid, key);
    }

    protected static <S> ServiceRegistration<S> register(BundleContext context, Class<S> type, S service, String pid) {
        return context.registerService(type, service, FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_PID, pid)));
    }

    /** Returns Config Admin as a live bundle has it. */
    protected final ConfigurationAdmin admin() {
        return admin(runtime.context());
    }

    protected static ConfigurationAdmin admin(BundleContext context) {
        return context.getService(context.getServiceReference(ConfigurationAdmin.class));
    }

    /** Returns the edit that gives a PID a settings file. */
    protected final Proposal.Edit file(String pid, String text) throws IOException {
        Source place = new Source(Slot.of(pid + ".cfg").orElseThrow(), pid + ".cfg", "", "");
        InputFile file =
                InputFile.settings(Files.writeString(Files.createTempFile(home, "", ".cfg"), text), pid, place);
        return draft -> {
            file.store(draft);
            draft.put(file.source());
        };
    }

    protected final void rollBackTo(long revision) {
        propose(draft -> draft.restore(server.journal().find(revision).orElseThrow()));
    }

    protected final long revision() {
        return server.live().revision().number();
    }

    /** Returns the newest bundle of a name. */
    protected final Bundle bundle(String name) {
        return Stream.of(runtime.context().getBundles())
                .filter(bundle -> name.equals(bundle.getSymbolicName()))
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    protected static void eventually(Runnable assertion) {
        Task.poll(() -> Task.attempt(assertion::run).isEmpty(), Duration.ofSeconds(30));
        assertion.run();
    }

    protected final void restart() throws Exception {
        stop();
        start();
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
