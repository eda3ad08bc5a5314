package dev.graft.runtime;

import java.io.InputStream;
import java.util.Map;

/** The far end of a call. A method may block while the caller lags. */
public interface Caller {
    void output(String text);

    /** Sends an event other than output, if the caller takes those. */
    void event(Map<String, Object> event);

    InputStream input();

    /** Returns the URL by which the caller has reached the server. */
    default String url() {
        return "";
    }
}
