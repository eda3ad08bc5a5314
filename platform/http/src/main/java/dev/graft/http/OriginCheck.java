package dev.graft.http;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Server;
import dev.graft.runtime.ServerSettings;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.Request;

/** Keeps out the pages of other sites, which a browser on the server's machine would let reach loopback. */
final class OriginCheck {
    private OriginCheck() {}

    static void check(Request request, Server server) {
        ServerSettings settings = server.settings();
        HttpURI uri = request.getHttpURI();
        String host = String.valueOf(uri.getHost());
        // A site can make its own name resolve to 127.0.0.1, and is then of the same origin as the server.
        if (ServerSettings.isLoopback(settings.host())
                && !ServerSettings.isLoopback(host)
                && !isProxy(host, settings)) {
            throw new CallFailure(
                    CallFailure.Kind.FORBIDDEN,
                    "the Host header does not name this server; behind a proxy, add that name to proxy-hosts");
        }
        String origin = request.getHeaders().get(HttpHeader.ORIGIN);
        if (origin != null) {
            String authority = origin.replaceFirst("^https?://", "");
            if (!authority.equalsIgnoreCase(request.getHeaders().get(HttpHeader.HOST))
                    && !isProxy(authority, settings)) {
                throw new CallFailure(CallFailure.Kind.FORBIDDEN, "a page of another origin may not use this server");
            }
        }
    }

    private static boolean isProxy(String name, ServerSettings settings) {
        return settings.proxyHosts().stream()
                .anyMatch(proxy -> proxy.equalsIgnoreCase(name)
                        || proxy.replaceFirst(":\\d+$", "").equalsIgnoreCase(name));
    }
}
