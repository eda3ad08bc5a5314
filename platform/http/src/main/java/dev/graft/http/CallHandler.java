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
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Request;

/** Carries requests to commands and verbs, within the server's limits. Verbs do not count against those on calls. */
final class CallHandler {

    private final Server server;
    private final Metrics metrics;
    private final Map<String, RemoteInput> inputs = new ConcurrentHashMap<>();
    private final Set<Exchange> open = ConcurrentHashMap.newKeySet();
    private final BodyBudget budget = new BodyBudget(Runtime.getRuntime().maxMemory() / 2);
    private final Places places;

    CallHandler(Server server, Metrics metrics) {
        this.server = server;
        this.metrics = metrics;
        this.places = new Places(() -> server.settings().maxCalls());
        server.calls().meter(metrics::called);
    }

    /** Reads a call's body, and then serves it. Until then it has neither a thread nor a place. */
    void receive(boolean verb, String name, Holder holder, Request request, Responder responder) throws IOException {
        BodyBudget.Share share = budget.new Share();
        Request.addCompletionListener(request, failure -> share.release());
        int most = server.settings().maxBodyBytes();
        Reception.Sink sink = new Reception.Sink() {
            private long size;

            @Override
            public void accept(ByteBuffer part) throws IOException {
                size += part.remaining();
                counted(verb, name, () -> requireAtMost(most, size));
                share.add(part);
            }

            @Override
            public void end() throws IOException {
                counted(verb, name, () -> place(verb, name, holder, RequestBody.of(share.take()), responder));
            }
        };
        counted(verb, name, () -> {
            Calls.requireName(holder.rights(), verb, name);
            requireAtMost(most, request.getLength());
        });
        new Reception(request, responder, holder, new Pace(System.nanoTime(), true), sink, server.supervisor()).read();
    }

    private static void requireAtMost(int most, long size) {
        if (size > most) {
            throw new CallFailure(
                    CallFailure.Kind.TOO_LARGE, "the body is larger than " + most + " bytes (max-body-bytes)");
        }
    }

    /** Counts a command's call that fails before it has begun. */
    private void counted(boolean verb, String name, Responder.Step step) throws IOException {
        long start = System.nanoTime();
        try {
            step.run();
        } catch (IOException | RuntimeException | Error e) {
            if (!verb) {
                metrics.called(
                        name, e instanceof CallFailure failure ? failure.kind().status() : 500, start);
            }
            throw e;
        }
    }

    private void place(boolean verb, String name, Holder holder, RequestBody body, Responder responder) {
        if (verb) {
            serve(true, name, holder, body, responder, answer -> {}, () -> {});
            return;
        }
        long start = System.nanoTime();
        // A place is free again when the command has ended and its answer has left, whichever is later.
        AtomicInteger holders = new AtomicInteger(2);
        Runnable release = () -> {
            if (holders.decrementAndGet() == 0) {
                places.free();
            }
        };
        if (!places.take()) {
            throw new CallFailure(
                    CallFailure.Kind.UNAVAILABLE,
                    "the server is full: " + server.settings().maxCalls() + " calls are running (max-calls)");
        }
        Request.addCompletionListener(responder.response().getRequest(), failure -> release.run());
        try {
            serve(
                    false,
                    name,
                    holder,
                    body,
                    responder,
                    answer -> metrics.called(name, answer.status(), start),
                    release);
        } catch (RuntimeException | Error e) {
            release.run();
            throw e;
        }
    }

    /** Throws only before the job has begun, and otherwise tells of its answer and of its end. */
    private void serve(
            boolean verb,
            String name,
            Holder holder,
            RequestBody body,
            Responder responder,
            Consumer<Job.Answer> onAnswer,
            Runnable onEnd) {
        Request request = responder.response().getRequest();
        Rights rights = holder.rights();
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
        // A revocation cancels the calls that are prepared, and may have come just before this one was.
        if (!holder.isValid()) {
            job.cancel(CallFailure.Kind.UNAVAILABLE, "its token was revoked");
        }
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
        EndPoint endPoint = request.getConnectionMetaData().getConnection().getEndPoint();
        long usual = endPoint.getIdleTimeout();
        endPoint.setIdleTimeout(0);
        input.connect(Request.asInputStream(request), () -> {
            responder.send(Map.of());
            endPoint.setIdleTimeout(usual);
        });
    }

    /** Ends the calls that have run too long, or whose callers have left. */
    void enforceTimeouts() {
        open.forEach(exchange -> exchange.checkTimeout(server.settings().callTimeout()));
    }
}
