package dev.graft.http;

import dev.graft.access.Rights;
import dev.graft.access.Tokens;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.VerbCall;
import dev.graft.store.disk.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpCookie;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;

/**
 * The web console's files, and the verb whose link signs a browser in. A cookie goes to every port of its host, so it
 * opens only those files; the API takes a second secret, which the page keeps within its own origin.
 */
@Name("console")
@Help("Prints a link that signs a browser in to the web console, once.")
final class Console implements Command<None> {
    static final String SIGN_IN = "/sign-in/";

    private static final Duration LINK = Duration.ofMinutes(5);
    private static final Duration SESSION = Duration.ofHours(12);
    private static final int MOST_PASSES = 10_000;
    private static final Pattern FILE = Pattern.compile("/console/(?:[\\w-]+/)*[\\w-]+\\.(html|js|css|svg)");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
            + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
            + "require-trusted-types-for 'script'";

    private final Tokens tokens;
    private final Bundle files;
    private final Map<String, Pass> passes = new ConcurrentHashMap<>();

    /** Stands in for a token, for as long as that is not revoked. */
    private record Pass(Tokens.Token token, Instant end) {}

    Console(Tokens tokens, Bundle files) {
        this.tokens = tokens;
        this.files = files;
    }

    static boolean isPage(String path) {
        return path.equals("/") || path.startsWith("/console/");
    }

    @Override
    public void run(None none, Call call) {
        VerbCall verb = VerbCall.of(call);
        passes.values().removeIf(pass -> rights(pass) == null);
        if (passes.size() >= MOST_PASSES) {
            throw new CallFailure(CallFailure.Kind.UNAVAILABLE, "too many console sessions are open");
        }
        Tokens.Token token = tokens.list().stream()
                .filter(known -> known.rights().equals(verb.rights()))
                .findFirst()
                .orElseThrow(() -> new CommandException("the token has been revoked"));
        String url = verb.url()
                + SIGN_IN
                + issue("link", new Pass(token, Instant.now().plus(LINK)));
        call.result(Map.of("url", url));
        call.out().println(url);
    }

    private String issue(String kind, Pass pass) {
        String secret = Tokens.secret();
        passes.put(key(kind, secret), pass);
        return secret;
    }

    private static String key(String kind, String secret) {
        return kind + Sha256.of(secret);
    }

    void signIn(String code, Request request, Responder responder) {
        Pass link = request.getMethod().equals("GET") ? passes.remove(key("link", code)) : null;
        if (link == null || rights(link) == null) {
            responder.unauthorized("this link has been used or has expired; \"graft console\" prints a new one");
            return;
        }
        Pass pass = new Pass(link.token(), Instant.now().plus(SESSION));
        Response.addCookie(
                responder.response(),
                HttpCookie.build(cookie(request), issue("cookie", pass))
                        .path("/")
                        .maxAge(SESSION.toSeconds())
                        .httpOnly(true)
                        .secure(request.isSecure())
                        .sameSite(HttpCookie.SameSite.LAX)
                        .build());
        responder.response().setStatus(HttpStatus.SEE_OTHER_303);
        responder.response().getHeaders().put(HttpHeader.LOCATION, "/#session=" + issue("session", pass));
        responder.send(Map.of());
    }

    private static String cookie(Request request) {
        return "graft-" + Request.getServerPort(request);
    }

    void signOut(String secret) {
        Pass session = passes.get(key("session", secret));
        passes.values().removeIf(pass -> pass.equals(session));
    }

    @Nullable
    Rights bySession(String secret) {
        return rights(passes.get(key("session", secret)));
    }

    @Nullable
    Rights byCookie(Request request) {
        return Request.getCookies(request).stream()
                .filter(cookie -> cookie.getName().equals(cookie(request)))
                .map(cookie -> rights(passes.get(key("cookie", cookie.getValue()))))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private @Nullable Rights rights(@Nullable Pass pass) {
        return pass != null && pass.end().isAfter(Instant.now()) && tokens.holds(pass.token())
                ? pass.token().rights()
                : null;
    }

    void serve(String path, Responder responder) throws IOException {
        Matcher name = FILE.matcher(path.equals("/") ? "/console/index.html" : path);
        URL file = name.matches() ? files.getEntry(name.group()) : null;
        if (file == null) {
            throw new CallFailure(CallFailure.Kind.UNKNOWN, "the console has no such file");
        }
        responder.response().getHeaders().put("Content-Security-Policy", POLICY).put("Referrer-Policy", "no-referrer");
        try (InputStream in = file.openStream()) {
            responder.write(TYPES.get(name.group(1)) + "; charset=utf-8", in.readAllBytes());
        }
    }
}
