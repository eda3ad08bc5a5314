package dev.graft.api;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * What a plugin keeps across its versions. It is an OSGi service, of which each plugin name gets its own. Any thread
 * may use it, and during a swap two versions do so at once.
 */
@ProviderType
public interface Workspace {
    /** Returns a folder that exists and that outlives swaps, restarts and the plugin's removal. */
    Path directory();

    /**
     * Returns the object kept under this key and type, which the factory makes if there is none yet.
     *
     * <p>It lasts until the plugin is removed, the server stops, or the library that its class comes from is replaced.
     * It is then closed if it is {@link AutoCloseable}. It should hold no object of the plugin's own classes.
     *
     * @throws IllegalArgumentException if the object's class is the plugin's own, which would pin this version
     * @throws IllegalStateException if the factory returns null or throws a checked exception; nothing is kept
     */
    <T> T keep(String key, Class<T> type, Callable<? extends T> factory);
}
