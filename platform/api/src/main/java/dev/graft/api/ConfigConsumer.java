package dev.graft.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Receives the settings of one PID as a checked record.
 *
 * <p>Register it as an OSGi service whose {@link Name} is the PID. Graft reads {@code S} from the class's generic
 * signature, so the service must be a class and not a lambda.
 *
 * @param <S> the record that declares the settings; its required values must be in the settings
 */
@ConsumerType
public interface ConfigConsumer<S extends Record> {
    /**
     * Takes the settings: once before the plugin goes live, and then whenever {@code S} changes.
     *
     * <p>It runs on a thread of Graft's while commands go on serving, so publish what it stores safely. It is called
     * one at a time, unless an earlier call has overrun {@code start-timeout}. Consumers are told before a change goes
     * live: if the change is then rejected, this is called again with the earlier settings.
     *
     * @throws Exception to reject the whole change, with the exception's message as the reason
     */
    void apply(S settings) throws Exception;
}
