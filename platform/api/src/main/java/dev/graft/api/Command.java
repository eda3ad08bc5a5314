package dev.graft.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Something that users call by name, from the command line or over HTTP.
 *
 * <p>Register it as an OSGi service with a {@link Name}. The name is also the PID of its settings. Graft reads {@code O}
 * from the class's generic signature, so the service must be a class and not a lambda.
 *
 * @param <O> the record that declares the options, or {@link None}
 */
@ConsumerType
public interface Command<O extends Record> {
    /**
     * Serves one call. Calls run concurrently, each on one thread whose context class loader is the plugin's.
     *
     * @param options the settings, overlaid with what the caller gave, and checked; calls may share one instance
     * @param call the link to the caller, valid until this method returns
     * @throws CommandException to fail with a message for the user
     * @throws Exception to fail as a fault of the plugin, whose stack trace goes to the log
     */
    void run(O options, Call call) throws Exception;
}
