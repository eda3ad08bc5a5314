package dev.graft.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * One named way to be a {@code T}. A record component of type {@code T} is chosen among these by name.
 *
 * <p>Register it as an OSGi service with a {@link Name} that is unique among the strategies for {@code T}. Graft reads
 * {@code T} and {@code P} from the class's generic signature, so the service must be a class and not a lambda.
 *
 * @param <T> an interface of the plugin's own, or one that it imports; its type arguments play no part in the choice
 * @param <P> the record that declares the parameters, or {@link None}; it may hold strategies in turn
 */
@ConsumerType
public interface Strategy<T, P extends Record> {
    /**
     * Makes the {@code T}, on any thread, when a change is checked or a call brings parameters of its own.
     *
     * <p>Graft reuses the result while the parameters stay the same, so it must be safe for concurrent calls. Another plugin gets it behind a proxy of its interfaces, which sets the context class loader.
     *
     * @return never null
     * @throws Exception to reject the change or the call, with the exception's message as the reason
     */
    T create(P parameters) throws Exception;

    /**
     * Closes what {@link #create} has made. Graft calls it once, on a thread of its own, when no live record and no
     * running call holds the object; also after a rejection or a dry run, and at the latest before this plugin stops.
     *
     * <p>A strategy that overrides this method makes one object for equal parameters, which all commands and consumers
     * share. So a pool is a {@code Strategy<DataSource, P>}.
     *
     * @param made the object itself, and never a proxy
     * @throws Exception which is logged, and fails nothing
     * @since 1.1
     */
    default void release(T made) throws Exception {}
}
