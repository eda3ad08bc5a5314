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
     * <p>It lasts until it is dropped, the plugin is removed, the server stops, or the library that its class comes
     * from is replaced. It is then closed if it is {@link AutoCloseable}. It should hold no object of the plugin's own
     * classes.
     *
     * @throws IllegalArgumentException if the object's class is the plugin's own, which would pin this version
     * @throws IllegalStateException if the factory returns null or throws a checked exception; nothing is kept
     */
    <T> T keep(String key, Class<T> type, Callable<? extends T> factory);

    /**
     * Forgets the objects under a key, so that the next {@link #keep} makes a new one, and closes those that are
     * {@link AutoCloseable}. A failure to close is logged, and a key without an object is no fault.
     *
     * <p>The object is closed before this returns, on this thread, unless another version of the plugin may need it.
     * One that has got it from {@code keep} goes on getting it, and it is closed when the last such version has stopped.
     * If this version is not live yet, the drop counts for others only once it is, and never if it is rejected. Calls of
     * this version that still use the object are not waited for.
     *
     * @since 1.1
     */
    void drop(String key);
}
