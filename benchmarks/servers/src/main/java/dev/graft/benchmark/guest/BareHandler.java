package dev.graft.benchmark.guest;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.Callback;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/** Jetty at its defaults. It reads each request's body, and answers what hello does. */
public final class BareHandler implements BundleActivator {
    private static final String ANSWER = "{\"output\":\"Hello, Ada!\\n\",\"result\":null,\"revision\":1}\n";

    @Override
    public void start(BundleContext context) throws Exception {
        Thread.currentThread().setContextClassLoader(Request.class.getClassLoader());
        Server jetty = new Server(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(context.getProperty("port"))));
        jetty.setHandler(new Handler.Abstract() {
            @Override
            public boolean handle(Request request, Response response, Callback callback) throws IOException {
                Content.Source.consumeAll(request);
                response.getHeaders().put(HttpHeader.CONTENT_TYPE, "application/json");
                Content.Sink.write(response, true, ANSWER, callback);
                return true;
            }
        });
        jetty.start();
    }

    @Override
    public void stop(BundleContext context) {}
}
