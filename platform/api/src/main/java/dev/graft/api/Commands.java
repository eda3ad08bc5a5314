package dev.graft.api;

import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Calls commands in this process. It is an OSGi service, and any thread may use it.
 *
 * <p>On the thread of a call or of a servlet's request, the command runs on that call's revision and is cancelled with
 * it. On any other thread it runs on the live revision. It needs no token, and has no standard input.
 *
 * @since 1.1
 */
@ProviderType
public interface Commands {
    /**
     * Runs a command or an alias on this thread, and waits while its plugin restarts.
     *
     * @param options what lies above the settings, by key. A value is text, a number, a boolean, another type that a
     *     record may hold, or a collection, map or record of those; null takes a setting back to its default
     * @throws CommandException if there is no such command, an option is bad, or the command fails or is cancelled. One
     *     that the command throws comes as it is, so a subclass can be caught; anything else that it throws is the cause
     */
    Answer run(String name, Map<String, ?> options) throws CommandException;

    /** What a command has answered. */
    @ProviderType
    interface Answer {
        /** Returns its text output. */
        String output();

        /** Returns what it gave {@link Call#result} as JSON, which is {@code null} as text if it gave nothing. */
        String json();

        /**
         * Returns its result as a record of the caller's own, whose components match the JSON object's members by name.
         * Members that the record lacks are passed over.
         *
         * @throws CommandException if the result does not fit the record
         */
        <R extends Record> R result(Class<R> type);
    }
}
