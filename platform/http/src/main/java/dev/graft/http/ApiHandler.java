package dev.graft.http;

import dev.graft.access.Rights;
import dev.graft.access.Tokens;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Server;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** The routes, and who may use each. */
final class ApiHandler extends Handler.Abstract {
    private static final String V1 = "/api/v1/";
    private static final String BEARER = "Bearer ";

    private final Server server;
    private final Console console;
    private final Metrics metrics;
    private final CallHandler calls;

    ApiHandler(Server server, Console console, Metrics metrics, CallHandler calls) {
        this.server = server;
        this.console = console;
        this.metrics = metrics;
        this.calls = calls;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        Responder responder = new Responder(response, callback);
        responder.attempt(server.supervisor(), () -> {
            OriginCheck.check(request, server);
            admit(request.getHttpURI().getDecodedPath(), request, responder);
        });
        return true;
    }

    private void admit(String path, Request request, Responder responder) throws IOException {
        String secret = bearer(request);
        Tokens.Token token = server.tokens().find(secret);
        if (path.equals("/healthz") && !server.supervisor().failures().isEmpty()) {
            responder.problem(
                    HttpStatus.SERVICE_UNAVAILABLE_503, "a part of the server cannot go on; see graft status");
        } else if (path.equals("/healthz")
                || (path.equals("/readyz")
                        && server.isReady()
                        && server.health().whyNotReady().isEmpty())) {
            responder.send(Map.of("status", "ok"));
        } else if (path.equals("/readyz")) {
            responder.problem(
                    HttpStatus.SERVICE_UNAVAILABLE_503,
                    server.isReady() ? server.health().whyNotReady() : "the server is starting or stopping");
        } else if (path.startsWith(Console.SIGN_IN)) {
            console.signIn(path.substring(Console.SIGN_IN.length()), request, responder);
        } else {
            Rights rights = token != null
                    ? token.rights()
                    : Console.isPage(path) ? console.byCookie(request) : console.bySession(secret);
            if (rights != null) {
                route(
                        path,
                        new Holder(
                                rights,
                                () -> token != null ? server.tokens().holds(token) : console.bySession(secret) != null),
                        request,
                        responder);
            } else {
                responder.unauthorized(
                        Console.isPage(path)
                                ? "run \"graft console\", and open the link that it prints"
                                : "send a token, such as the content of data/token, as \"Authorization: Bearer TOKEN\"");
            }
        }
    }

    private void route(String path, Holder holder, Request request, Responder responder) throws IOException {
        Rights rights = holder.rights();
        int slash = path.startsWith(V1) ? path.indexOf('/', V1.length()) : -1;
        String name = path.substring(slash + 1);
        String route = slash >= 0 && !name.isEmpty() ? path.substring(0, slash + 1) : Console.isPage(path) ? "/" : path;
        List<String> methods =
                switch (route) {
                    case V1 + "commands/", V1 + "verbs/", V1 + "inputs/", V1 + "uploads/" ->
                        name.isEmpty() ? List.of() : List.of("POST");
                    case V1 + "session" -> List.of("GET", "DELETE");
                    case V1 + "openapi.json", "/metrics", "/" -> List.of("GET", "HEAD");
                    default -> List.of();
                };
        if (methods.isEmpty()) {
            throw new CallFailure(CallFailure.Kind.UNKNOWN, "there is no such route");
        } else if (!methods.contains(request.getMethod())) {
            responder.response().getHeaders().put(HttpHeader.ALLOW, String.join(", ", methods));
            responder.problem(HttpStatus.METHOD_NOT_ALLOWED_405, "this route takes " + String.join(" or ", methods));
            return;
        }
        switch (route) {
            case V1 + "commands/" -> calls.receive(false, name, holder, request, responder);
            case V1 + "verbs/" -> calls.receive(true, name.replace('/', ' '), holder, request, responder);
            case V1 + "inputs/" -> calls.feed(name, rights, request, responder);
            case V1 + "uploads/" -> {
                require(rights.role() == Rights.Role.ADMIN, rights, "upload files");
                new Uploads(server.home().incoming(), server.supervisor()).receive(name, holder, request, responder);
            }
            case V1 + "session" -> {
                if (request.getMethod().equals("DELETE")) {
                    console.signOut(bearer(request));
                }
                responder.send(rights);
            }
            case V1 + "openapi.json" ->
                responder.send(OpenApi.of(server.live().routes(), rights, CallHandler.languages(request)));
            case "/metrics" -> {
                require(rights.mayView(), rights, "read the metrics");
                metrics.serve(responder);
            }
            default -> {
                require(rights.mayView(), rights, "open the console");
                console.serve(path, responder);
            }
        }
    }

    private static void require(boolean allowed, Rights rights, String action) {
        if (!allowed) {
            throw new CallFailure(CallFailure.Kind.FORBIDDEN, rights.refusal(action));
        }
    }

    private static String bearer(Request request) {
        String header = request.getHeaders().get(HttpHeader.AUTHORIZATION);
        return header != null && header.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? header.substring(BEARER.length()).strip()
                : "";
    }
}
