package dev.graft.runtime;

import static java.util.Objects.requireNonNull;

import dev.graft.access.Tokens;
import dev.graft.settings.layers.Secrets;
import dev.graft.store.disk.Storage;
import dev.graft.store.journal.Journal;
import dev.graft.store.journal.Rejections;
import dev.graft.store.journal.StoredConfiguration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.resource.Capability;
import org.osgi.resource.Resource;

/** The running server, as the modules above the runtime see it. It is an OSGi service that plugins cannot see. */
public interface Server {
    /** Returns the server, for a platform bundle that starts after the runtime. */
    static Server of(BundleContext context) {
        return context.getService(requireNonNull(context.getServiceReference(Server.class)));
    }

    Home home();

    ServerSettings settings();

    Live live();

    Changes changes();

    WatchedFolders folders();

    Calls calls();

    Health health();

    Schedules schedules();

    Supervisor supervisor();

    /** Returns the kept revisions, to read. Only a {@link Proposal} adds one. */
    Journal journal();

    Rejections rejections();

    /** Returns what bundles have written through Config Admin, with the writes that operators have beaten since. */
    List<StoredConfiguration> configurations();

    /** Returns the way to write other files in the data folder. */
    Storage storage();

    Tokens tokens();

    Secrets secrets();

    /** Returns the means to fetch from Maven, which the first call loads. */
    MavenTools tools();

    /** Returns all that the platform offers to plugins. */
    List<Capability> platformCapabilities();

    /** Returns what a bundle with these headers would offer and need. */
    Resource parse(Map<String, String> headers) throws BundleException;

    /** Has a proposal make the first revision, before the watched folders are read, if none is stored. */
    void beginWith(Proposal first);

    /** Has the action run when the plugins have started, before the server is ready. */
    void beforeReady(Runnable action);

    /** Returns what completes when the plugins are configured and callable. */
    CompletableFuture<Void> started();

    boolean isReady();
}
