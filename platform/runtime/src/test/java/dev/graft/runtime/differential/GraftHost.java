package dev.graft.runtime.differential;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.settings.layers.Assignment;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ConfigurationAdmin;

/** The runtime, as a server has it. */
final class GraftHost extends Host {
    private InProcess runtime;
    private int changes;
    private final Set<Bundle> replaced = new HashSet<>();

    GraftHost(Path home) {
        super(home);
    }

    @Override
    void open() throws Exception {
        runtime = InProcess.serving(home);
    }

    @Override
    public void close() {
        runtime.close();
    }

    @Override
    BundleContext framework() {
        return runtime.context();
    }

    Server server() {
        return runtime.server();
    }

    @Override
    Optional<Bundle> find(String name) {
        // A version that has been swapped out stays installed for a moment.
        return super.find(name).filter(bundle -> !replaced.contains(bundle));
    }

    @Override
    void deploy(String name, byte[] jar) throws IOException {
        Optional<Bundle> old = find(name);
        propose(Proposal.Mode.STRICT, install(jar));
        old.ifPresent(replaced::add);
    }

    private Proposal.Edit install(byte[] bytes) throws IOException {
        InputFile jar =
                InputFile.jar(Files.write(Files.createTempFile(home, "", ".jar"), bytes), "the jar", sha -> null);
        return draft -> {
            jar.store(draft);
            draft.put(jar.plugin());
        };
    }

    void propose(Proposal.Mode mode, Proposal.Edit edit) {
        server().changes().propose(new Proposal("test", mode, edit));
    }

    @Override
    void changeSomethingElse(int kind) throws IOException {
        Proposal.Edit set =
                draft -> draft.assign("unrelated", new Assignment("k", List.of("v" + ++changes), Assignment.TEXT, ""));
        switch (kind % 5) {
            case 0 -> propose(Proposal.Mode.STRICT, set);
            case 1 -> propose(Proposal.Mode.STRICT, install(Scripted.jar("other", ++changes, context -> {})));
            case 2 -> propose(Proposal.Mode.DRY_RUN, install(Scripted.jar("other", ++changes, GraftHost::overwrite)));
            case 3 -> {
                Proposal.Edit broken = install(Scripted.jar("broken", 1, Scripted::fail));
                assertThatExceptionOfType(Rejection.class).isThrownBy(() -> propose(Proposal.Mode.STRICT, broken));
            }
            default -> {
                propose(Proposal.Mode.STRICT, set);
                long last = server().live().revision().number();
                propose(Proposal.Mode.STRICT, set);
                propose(
                        Proposal.Mode.STRICT,
                        draft -> draft.restore(server().journal().find(last).orElseThrow()));
            }
        }
    }

    private static void overwrite(BundleContext context) throws IOException {
        ConfigurationAdmin admin = context.getService(context.getServiceReference(ConfigurationAdmin.class));
        admin.getConfiguration("r").delete();
        admin.createFactoryConfiguration("f", "?").update(FrameworkUtil.asDictionary(Map.of("k", "tried")));
    }
}
