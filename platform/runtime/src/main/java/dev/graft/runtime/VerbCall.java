package dev.graft.runtime;

import dev.graft.access.Rights;
import dev.graft.api.Call;
import dev.graft.settings.shape.Languages;
import java.nio.file.Path;

/** What a verb knows of its call beyond what a plugin's command does. */
public interface VerbCall extends Call {
    static VerbCall of(Call call) {
        return (VerbCall) call;
    }

    /** Returns the caller's folder. */
    Path directory();

    Rights rights();

    /**
     * Ends a verb whose caller has left or whose token is revoked. It comes right before the verb takes effect.
     *
     * @throws CallFailure if the call has been cancelled
     */
    void requireWanted();

    /** Returns all the languages that the caller reads, of which {@link #locale} is the first. */
    Languages languages();

    /** Returns the URL by which the caller has reached the server. */
    String url();

    /** Sends a record or map as an event for programs, and its text as output for people. */
    void show(String type, Object fields, String text);

    /** Sends a remark that is no part of the output; the command line shows it on standard error. */
    void remark(String text);
}
