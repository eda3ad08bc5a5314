package dev.graft.runtime.staging;

import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.revision.Jars;
import dev.graft.runtime.revision.Plugin;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;

/** One installed version of a plugin. The pipeline's thread changes it; any thread may read it. */
public final class Instance {
    /** Where an instance is in its life. */
    public enum Phase {
        STAGED,
        LIVE,
        DRAINING,
        GONE
    }

    private final Plugin plugin;
    private final Bundle bundle;
    private final boolean platform;
    private final BundleRevision revision;
    private volatile Phase phase = Phase.STAGED;
    private volatile Set<String> preferred = Set.of();
    private volatile boolean outgoing;
    private volatile boolean halted;
    private volatile boolean dirty = true;
    private volatile @Nullable CompletableFuture<Void> gate;
    private volatile Set<Instance> needs = Set.of(this);
    private volatile Services services = Services.NONE;
    private volatile @Nullable Task stopping;

    Instance(Plugin plugin, Bundle bundle, boolean platform) {
        this.plugin = plugin;
        this.bundle = bundle;
        this.platform = platform;
        this.revision = bundle.adapt(BundleRevision.class);
    }

    public Plugin plugin() {
        return plugin;
    }

    public Bundle bundle() {
        return bundle;
    }

    /** Tells whether this is one of the bundles that Graft always runs. */
    public boolean isPlatform() {
        return platform;
    }

    boolean isFleet() {
        return Jars.isFleet(plugin.name(), header(Jars.PART));
    }

    /** Tells whether its code is Graft's own, whose commands are verbs. */
    public boolean offersVerbs() {
        return platform || isFleet();
    }

    /** Tells whether a revision is the one that Graft installed, and not what another bundle has updated it to. */
    boolean is(BundleRevision other) {
        return revision.equals(other);
    }

    public Phase phase() {
        return phase;
    }

    public void enter(Phase next) {
        phase = next;
    }

    /** Tells whether the change under way would take this instance out. */
    public boolean isOutgoing() {
        return outgoing;
    }

    public void outgoing(boolean value) {
        outgoing = value;
    }

    /** Tells whether it has been or is being stopped. It never starts again, though its packages stay usable. */
    public boolean isHalted() {
        return halted;
    }

    public void halt() {
        halted = true;
    }

    /** Returns what new calls must wait for, or null if they may go ahead. */
    public @Nullable CompletableFuture<Void> gate() {
        return gate;
    }

    public void gate(@Nullable CompletableFuture<Void> until) {
        gate = until;
    }

    /** Names the plugins to wire it to, wherever others would also do. */
    public void prefer(Set<String> ids) {
        preferred = ids;
    }

    boolean prefers(@Nullable Instance provider) {
        return provider != null && preferred.contains(provider.plugin().id());
    }

    /** Returns this instance and all whose classes it can reach. */
    public Set<Instance> needs() {
        return needs;
    }

    void needs(Set<Instance> all) {
        needs = all;
    }

    /** Returns what it had registered when that was last read. */
    public Services services() {
        return services;
    }

    void services(Services read) {
        services = read;
    }

    /** Tells whether a service has come or gone since {@link #services} was read. */
    public boolean isDirty() {
        return dirty;
    }

    void dirty(boolean value) {
        dirty = value;
    }

    /** Tells whether two versions of the plugin cannot run at once. */
    public boolean mustRestart() {
        String mode = header(Jars.SWAP);
        if (plugin.library() || !mode.isEmpty()) {
            return !plugin.library() && mode.equals("restart");
        }
        return header(Constants.BUNDLE_SYMBOLICNAME).matches(".*;\\s*singleton\\s*:=\\s*\"?true.*")
                || !header(Constants.IMPORT_PACKAGE).matches("(.*[,;\\s])?dev\\.graft\\.api([,;\\s].*)?");
    }

    /** Returns the name of the bundle that it is a fragment of; empty if it is none. */
    String host() {
        return header(Constants.FRAGMENT_HOST).split(";", 2)[0].strip();
    }

    String header(String name) {
        return requireNonNullElse(bundle.getHeaders("").get(name), "").strip();
    }

    /** Tells whether a file is on the plugin's own class path. */
    boolean has(String file) {
        BundleWiring wiring = revision.getWiring();
        int slash = file.lastIndexOf('/');
        Collection<String> found = wiring == null
                ? null
                : wiring.listResources(
                        file.substring(0, slash + 1), file.substring(slash + 1), BundleWiring.LISTRESOURCES_LOCAL);
        return found != null && !found.isEmpty();
    }

    /** Returns the stop that is being waited for, if there is one. */
    @Nullable
    Task stopping() {
        return stopping;
    }

    void stopping(@Nullable Task task) {
        stopping = task;
    }

    public @Nullable ClassLoader loader() {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        return wiring == null ? null : wiring.getClassLoader();
    }

    @Override
    public String toString() {
        return plugin.toString();
    }
}
