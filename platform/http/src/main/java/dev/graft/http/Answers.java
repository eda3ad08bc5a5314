package dev.graft.http;

import dev.graft.settings.json.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Ends one request with JSON, or with an RFC 9457 problem document. */
record Answers(Response response, Callback callback) {
    /** Answers for Jetty, where it refuses a request itself. */
    static boolean refuse(Request request, Response response, Callback callback) {
        new Answers(response, callback).problem(response.getStatus(), "the request cannot be served");
        return true;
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
        write("application/json", value);
    }

    void problem(int status, String detail) {
        problem(status, document(status, detail));
    }

    void problem(int status, Map<String, Object> document) {
        response.setStatus(status);
        write("application/problem+json", document);
    }

    private void write(String type, Object value) {
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, type);
        Content.Sink.write(response, true, Json.write(value) + "\n", callback);
    }
}
