package dev.graft.http;

import java.nio.channels.SelectableChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.io.SelectorManager;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.HostPort;
import org.eclipse.jetty.util.IO;
import org.jspecify.annotations.Nullable;

/** One listening socket. TLS comes and goes without closing it, so that no connection is refused meanwhile. */
final class SwitchableConnector extends ServerConnector {
    private final HttpConnectionFactory plain;
    private final Set<SelectableChannel> unserved = ConcurrentHashMap.newKeySet();
    private volatile ConnectionFactory first;

    SwitchableConnector(org.eclipse.jetty.server.Server jetty, HttpConnectionFactory plain, String host, int port) {
        super(jetty, 1, 1, plain);
        this.plain = plain;
        this.first = plain;
        setHost(host);
        setPort(port);
        setAcceptQueueSize(1024);
        setShutdownIdleTimeout(100);
        getSelectorManager().addEventListener(new SelectorManager.AcceptListener() {
            @Override
            public void onAccepting(SelectableChannel channel) {
                unserved.add(channel);
            }

            @Override
            public void onAccepted(SelectableChannel channel) {
                unserved.remove(channel);
            }

            @Override
            public void onAcceptFailed(SelectableChannel channel, Throwable cause) {
                unserved.remove(channel);
            }
        });
    }

    /** Closes the connections that were accepted for a selector which has died. No timeout would ever end them. */
    void closeUnserved() {
        unserved.forEach(IO::close);
    }

    static HttpConnectionFactory http() {
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        // The cache would keep each connection's token, in a trie that is slower to walk than the header to read.
        http.setHeaderCacheSize(0);
        // Local clients reach the server by its address, which the certificate need not name.
        http.addCustomizer(new SecureRequestCustomizer(false));
        return new HttpConnectionFactory(http);
    }

    void secure(@Nullable Certificates certificates) {
        first = certificates == null ? plain : new SslConnectionFactory(certificates.contexts(), plain.getProtocol());
    }

    @Override
    public ConnectionFactory getDefaultConnectionFactory() {
        return first;
    }

    boolean isAt(String host, int port) {
        return getHost().equals(host) && hasNumber(port);
    }

    boolean hasNumber(int port) {
        return getPort() == port || getLocalPort() == port;
    }

    /** Returns the URL for clients on this machine. */
    String url() {
        String host = getHost().matches("0\\.0\\.0\\.0|\\[?::]?") ? "127.0.0.1" : getHost();
        return (first.equals(plain) ? "http://" : "https://") + HostPort.normalizeHost(host) + ":" + getLocalPort();
    }
}
