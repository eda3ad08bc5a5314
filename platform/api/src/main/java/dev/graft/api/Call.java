package dev.graft.api;

import java.io.InputStream;
import java.io.PrintWriter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** One running call of a {@link Command}: its link to the caller. Any thread may use it until the command returns. */
@ProviderType
public interface Call {
    /** Returns the text output. It streams as it is written, needs no flush, and blocks while the caller lags. */
    PrintWriter out();

    /** Returns the caller's standard input, which is empty if the caller has none. */
    InputStream in();

    /**
     * Returns the language that the caller prefers most, or {@link Locale#ROOT} if it has named none. That is never null,
     * never taken from the server's own default, and the same throughout the call.
     *
     * <p>The command line takes it from its environment, and any other client sends it in {@code Accept-Language}. A
     * started call has the locale of whoever started it, each run of a sweep that of the sweep, and a call that {@link
     * Commands} makes on the thread of another call that of the outer one. Schedules, checks and all other calls through
     * {@link Commands} have {@link Locale#ROOT}.
     *
     * @since 1.1
     */
    default Locale locale() {
        return Locale.ROOT;
    }

    /**
     * Sets the result, which is sent as JSON when the command returns. The last one set counts.
     *
     * <p>Records and maps become objects, with {@link Secret} components masked. Iterables and arrays become arrays,
     * numbers and booleans stay what they are, and an {@code Optional} is its content or null. Anything else, and a
     * number that is not finite, becomes its {@code toString()}.
     */
    void result(@Nullable Object value);

    /** Says how far the work is; a terminal shows it as a bar. A {@code total} of 0 or less means unknown. */
    void progress(long done, long total);

    /** Adds a point to a named series, such as the best fitness by generation. Only a streaming caller sees it. */
    void report(String series, double x, double y);

    /** Tells the caller of something that went wrong without failing the call. It is no part of the output. */
    void warn(String message);

    /**
     * Tells whether the call should end, because the caller left, its version's {@code drain-timeout} passed, or the
     * server is stopping. The thread of a command that goes on for another half second is interrupted.
     */
    boolean cancelled();

    /**
     * Moves this call on to the newest settings and strategies. What the caller gave still lies on top of them.
     *
     * <p>It is cheap while nothing has changed. Once it returns other options, stop using the strategies of the earlier
     * ones: their plugins may be stopped. The command's own code stays at the version that the call began on.
     *
     * @param options the options that this call holds now
     * @return the newest options, or {@code options} itself if nothing changed or the newest do not fit this version
     */
    <O extends Record> O latest(O options);
}
