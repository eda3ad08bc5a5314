package dev.graft.runtime;

import java.io.InputStream;
import java.util.Map;

/** The far end of a call. A method may block while the caller lags. */
public interface Caller {
    void output(String text);

    /** Sends an event other than output, if the caller takes those. */
    void event(Map<String, Object> event);

    InputStream input();

    /** Hears that the call begins or ends to wait for a plugin. Meanwhile it should take no other call's place. */
    default void waiting(boolean now) {}

    /** Tells whether the caller times the call itself, for {@code call-timeout} and the metrics. */
    default boolean isTimed() {
        return false;
    }

    /** Returns the URL by which the caller has reached the server. */
    default String url() {
        return "";
    }
}
