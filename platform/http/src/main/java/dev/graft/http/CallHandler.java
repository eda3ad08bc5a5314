package dev.graft.http;

import dev.graft.access.Rights;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Calls;
import dev.graft.runtime.Job;
import dev.graft.runtime.Server;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.tree.Problem;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/** Carries requests to commands and verbs, within the server's limits. Verbs do not count against those on calls. */
final class CallHandler {

    private final Server server;
    private final Metrics metrics;
    private final Map<String, RemoteInput> inputs = new ConcurrentHashMap<>();
    private final Set<Exchange> open = ConcurrentHashMap.newKeySet();
    private final Places places;

    CallHandler(Server server, Metrics metrics) {
        this.server = server;
        this.metrics = metrics;
        this.places = new Places(() -> server.settings().maxCalls());
        server.calls().meter(metrics::called);
    }

    void verb(String name, Rights rights, Request request, Responder responder) throws IOException {
        serve(true, name, rights, request, responder, answer -> {}, () -> {});
    }

    void command(String name, Rights rights, Request request, Responder responder) throws IOException {
        long start = System.nanoTime();
        // A place is free again when the command has ended and its answer has left, whichever is later.
        AtomicInteger holders = new AtomicInteger(2);
        Runnable release = () -> {
            if (holders.decrementAndGet() == 0) {
                places.free();
            }
        };
        if (!places.take()) {
            metrics.called(name, CallFailure.Kind.UNAVAILABLE.status(), start);
            responder.response().getHeaders().put(HttpHeader.RETRY_AFTER, 1);
            throw new CallFailure(
                    CallFailure.Kind.UNAVAILABLE,
                    "the server is full: " + server.settings().maxCalls() + " calls are running (max-calls)");
        }
        Request.addCompletionListener(request, failure -> release.run());
        try {
            serve(
                    false,
                    name,
                    rights,
                    request,
                    responder,
                    answer -> metrics.called(name, answer.status(), start),
                    release);
        } catch (IOException | RuntimeException | Error e) {
            metrics.called(
                    name, e instanceof CallFailure failure ? failure.kind().status() : 500, start);
            release.run();
            throw e;
        }
    }

    /** Throws only before the job has begun, and otherwise tells of its answer and of its end. */
    private void serve(
            boolean verb,
            String name,
            Rights rights,
            Request request,
            Responder responder,
            Consumer<Job.Answer> onAnswer,
            Runnable onEnd)
            throws IOException {
        Calls.requireName(rights, verb, name);
        RequestBody body = RequestBody.read(request, server.settings().maxBodyBytes());
        server.started().join();
        List<Problem> warnings = new ArrayList<>();
        var wanted = body.request(verb, name, profiles(request), server, rights, languages(request), warnings);

        Exchange exchange =
                String.valueOf(request.getHeaders().get(HttpHeader.ACCEPT)).contains(EventStream.TYPE)
                        ? new EventStream(server.supervisor(), request, responder, body, rights, inputs)
                        : new WholeAnswer(request, responder, body.input());
        exchange.occupy(verb ? null : places);
        Job job = body.runs().prepare(server, wanted, exchange);
        exchange.attach(job, verb);
        open.add(exchange);
        Request.addCompletionListener(request, failure -> open.remove(exchange));
        exchange.serve(
                job.answer().thenApply(answer -> {
                    onAnswer.accept(answer);
                    return answer;
                }),
                () -> {
                    try {
                        for (Problem warning : warnings) {
                            exchange.event(Map.of(
                                    "type", "message", "text", server.secrets().scrub("warning: " + warning)));
                        }
                        job.run();
                    } finally {
                        onEnd.run();
                    }
                });
    }

    static Languages languages(Request request) {
        HttpFields headers = request.getHeaders();
        return headers.contains(HttpHeader.ACCEPT_LANGUAGE)
                ? new Languages(String.join(",", headers.getValuesList(HttpHeader.ACCEPT_LANGUAGE)))
                : Languages.NONE;
    }

    private static List<String> profiles(Request request) {
        return request.getHttpURI().getQuery() == null
                ? List.of()
                : Request.extractQueryParameters(request).getValuesOrEmpty("profile").stream()
                        .flatMap(names -> Scalars.split(names).stream())
                        .toList();
    }

    void feed(String id, Rights rights, Request request, Responder responder) {
        RemoteInput input = inputs.remove(RemoteInput.key(rights, id));
        if (input == null) {
            throw new CallFailure(CallFailure.Kind.UNKNOWN, "no call of this token waits for this input");
        }
        // The user may take any time to type.
        request.getConnectionMetaData().getConnection().getEndPoint().setIdleTimeout(0);
        input.connect(Request.asInputStream(request), () -> responder.send(Map.of()));
    }

    /** Ends the calls that have run too long, or whose callers have left. */
    void enforceTimeouts() {
        open.forEach(exchange -> exchange.checkTimeout(server.settings().callTimeout()));
    }
}
