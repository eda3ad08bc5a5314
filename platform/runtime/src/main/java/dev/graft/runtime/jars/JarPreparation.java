package dev.graft.runtime.jars;

import dev.graft.runtime.MavenTools;
import dev.graft.runtime.felix.Internals;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.jar.Attributes;
import org.osgi.framework.wiring.BundleRevision;
import org.slf4j.LoggerFactory;

/** Gets a stored jar ready for the framework. The store keeps the jar as it came, so its hash and signature hold. */
public record JarPreparation(Blobs blobs, Supplier<MavenTools> tools, Supplier<Optional<TrustStore>> trust) {
    /** Rejects a plugin that the trust store, if there is one, does not vouch for. */
    public void admit(Plugin plugin) throws IOException {
        Path jar = blobs.file(plugin.sha());
        try {
            verify(jar);
        } catch (IOException e) {
            throw new Rejection(Fault.of(plugin, Set.of("graft"), plugin + " is not trusted: " + e.getMessage()));
        }
    }

    /** Tells whether a bundle that Graft did not install may resolve. */
    public boolean admits(BundleRevision revision) {
        if (trust.get().isEmpty()) {
            return true;
        }
        try {
            verify(Internals.jar(revision));
            return true;
        } catch (IOException | ReflectiveOperationException e) {
            LoggerFactory.getLogger("graft")
                    .warn(
                            "{} {} is not trusted: {}",
                            revision.getSymbolicName(),
                            revision.getVersion(),
                            e.getMessage());
            return false;
        }
    }

    private void verify(Path jar) throws IOException {
        Optional<TrustStore> store = trust.get();
        if (store.isPresent()) {
            store.get().verify(jar);
        }
    }

    /** Returns the jar's own headers. */
    public Attributes headers(Plugin plugin) throws IOException {
        return Jars.headers(blobs.file(plugin.sha()));
    }

    /** Returns the plugin's jar, or for a plain one the bundle that bnd makes of it. */
    public Path bundle(Plugin plugin) throws IOException {
        Path jar = blobs.file(plugin.sha());
        if (!plugin.library() || Jars.isBundle(Jars.headers(jar))) {
            return jar;
        }
        return blobs.derived(
                plugin.sha(),
                Integer.toHexString(plugin.id().hashCode()),
                out -> tools.get().wrap(jar, plugin.name(), plugin.version().toString(), Map.of(), out));
    }
}
