package dev.graft.http;

import dev.graft.runtime.dispatch.CallFailure;
import dev.graft.runtime.server.Server;
import dev.graft.settings.shape.Scalars;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** The routes. */
final class Api extends Handler.Abstract {
    private static final Pattern ROUTE = Pattern.compile("/api/v1/(commands|verbs|inputs|uploads)/(.+)");

    private final Server server;
    private final Token token;
    private final Map<String, RemoteInput> inputs = new ConcurrentHashMap<>();

    Api(Server server, Token token) {
        this.server = server;
        this.token = token;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws IOException {
        Answers answers = new Answers(response, callback);
        String path = request.getHttpURI().getDecodedPath();
        Matcher route = ROUTE.matcher(path);
        if (path.equals("/healthz") || (path.equals("/readyz") && server.isReady())) {
            answers.send(Map.of("status", "ok"));
        } else if (path.equals("/readyz")) {
            answers.problem(HttpStatus.SERVICE_UNAVAILABLE_503, "the server is starting or stopping");
        } else if (!token.accepts(request.getHeaders().get(HttpHeader.AUTHORIZATION))) {
            response.getHeaders().put(HttpHeader.WWW_AUTHENTICATE, "Bearer");
            answers.problem(
                    HttpStatus.UNAUTHORIZED_401, "send the content of data/token as \"Authorization: Bearer TOKEN\"");
        } else if (!route.matches()) {
            answers.problem(HttpStatus.NOT_FOUND_404, "there is no such route");
        } else if (!request.getMethod().equals("POST")) {
            response.getHeaders().put(HttpHeader.ALLOW, "POST");
            answers.problem(HttpStatus.METHOD_NOT_ALLOWED_405, "this route takes POST");
        } else if (route.group(1).equals("inputs")) {
            feed(inputs.remove(route.group(2)), request, answers);
        } else if (route.group(1).equals("uploads")) {
            new Uploads(server.home().incoming()).receive(route.group(2), request, answers);
        } else {
            call(route.group(1).equals("verbs"), route.group(2), request, answers);
        }
        return true;
    }

    private static void feed(@Nullable RemoteInput input, Request request, Answers answers) {
        if (input == null) {
            answers.problem(HttpStatus.NOT_FOUND_404, "no call waits for this input");
        } else {
            // The user may take any time to type.
            request.getConnectionMetaData().getConnection().getEndPoint().setIdleTimeout(0);
            input.connect(Request.asInputStream(request), () -> answers.send(Map.of()));
        }
    }

    private void call(boolean verb, String name, Request request, Answers answers) throws IOException {
        byte[] bytes = request.getLength() > Body.MAX_BYTES
                ? null
                : Request.asInputStream(request).readNBytes(Body.MAX_BYTES + 1);
        if (bytes == null || bytes.length > Body.MAX_BYTES) {
            answers.problem(
                    HttpStatus.PAYLOAD_TOO_LARGE_413, "the body is larger than " + (Body.MAX_BYTES >> 20) + " MB");
            return;
        }
        try {
            Body body = Body.read(bytes);
            List<String> profiles = Request.extractQueryParameters(request).getValuesOrEmpty("profile").stream()
                    .flatMap(names -> Scalars.split(names).stream())
                    .toList();
            var wanted = body.request(
                    verb,
                    verb ? name.replace('/', ' ') : name,
                    profiles,
                    server.home().root());
            server.started().join();
            if (String.valueOf(request.getHeaders().get(HttpHeader.ACCEPT)).contains(EventStream.TYPE)) {
                EventStream stream = new EventStream(body, inputs);
                stream.serve(server.dispatcher().prepare(wanted, stream), request, answers);
            } else {
                WholeAnswer whole = new WholeAnswer(body.input());
                whole.serve(server.dispatcher().prepare(wanted, whole), answers);
            }
        } catch (CallFailure failure) {
            answers.problem(failure.kind().status(), failure.detail());
        }
    }
}
