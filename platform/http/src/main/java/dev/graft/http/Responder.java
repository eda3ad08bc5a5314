package dev.graft.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Supervisor;
import dev.graft.settings.json.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.PreEncodedHttpField;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Ends one request with JSON, or with an RFC 9457 problem document. */
record Responder(Response response, Callback callback) {
    private static final HttpField NO_STORE = new PreEncodedHttpField(HttpHeader.CACHE_CONTROL, "no-store");
    private static final HttpField NO_SNIFF = new PreEncodedHttpField("X-Content-Type-Options", "nosniff");

    /** Answers for Jetty, where it refuses a request itself. */
    static boolean refuse(Request request, Response response, Callback callback) {
        new Responder(response, callback).problem(response.getStatus(), "the request cannot be served");
        return true;
    }

    /** A step towards the answer. */
    interface Step {
        void run() throws IOException;
    }

    /** Takes a step, and answers with what it throws. */
    void attempt(Supervisor supervisor, Step step) {
        try {
            step.run();
        } catch (CallFailure failure) {
            if (failure.kind() == CallFailure.Kind.UNAVAILABLE) {
                response.getHeaders().put(HttpHeader.RETRY_AFTER, 1);
            }
            problem(failure.kind().status(), failure.detail());
        } catch (IOException | RuntimeException | Error e) {
            if (e instanceof OutOfMemoryError) {
                // Jetty needs some memory to end the request, and without it would leave the caller waiting for good.
                supervisor.awaitMemory();
            }
            callback.failed(e);
        }
    }

    static Map<String, Object> document(int status, String detail) {
        Map<String, Object> problem = new LinkedHashMap<>();
        problem.put("type", "about:blank");
        problem.put("title", HttpStatus.getMessage(status));
        problem.put("status", status);
        problem.put("detail", detail);
        return problem;
    }

    void send(Object value) {
        json("application/json", value);
    }

    /** A person at a browser gets the words alone. */
    void unauthorized(String detail) {
        response.getHeaders().put(HttpHeader.WWW_AUTHENTICATE, "Bearer");
        if (response.getRequest().getHeaders().contains("Sec-Fetch-Mode", "navigate")) {
            response.setStatus(HttpStatus.UNAUTHORIZED_401);
            response.getHeaders().put(HttpHeader.CONNECTION, "close");
            write("text/plain; charset=utf-8", ("Graft: " + detail + "\n").getBytes(UTF_8));
        } else {
            problem(HttpStatus.UNAUTHORIZED_401, detail);
        }
    }

    void problem(int status, String detail) {
        // The body may be unread, and a client must not send more on a connection that Jetty is about to close.
        if (!response.getRequest().consumeAvailable()) {
            response.getHeaders().put(HttpHeader.CONNECTION, "close");
        }
        problem(status, document(status, detail));
    }

    void problem(int status, Map<String, Object> document) {
        response.setStatus(status);
        json("application/problem+json", document);
    }

    private void json(String type, Object value) {
        write(type, (Json.write(value) + "\n").getBytes(UTF_8));
    }

    void write(String type, byte[] body) {
        response.getHeaders().add(NO_STORE).add(NO_SNIFF).add(HttpHeader.CONTENT_TYPE, type);
        response.write(true, ByteBuffer.wrap(body), callback);
    }
}
