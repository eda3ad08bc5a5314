package dev.graft.benchmark.guest;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.GenericServlet;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import java.util.Map;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;

/** A whiteboard servlet that reads each request's body, and answers what hello does. */
public final class Greeter implements BundleActivator {
    private static final byte[] ANSWER =
            "{\"output\":\"Hello, Ada!\\n\",\"result\":null,\"revision\":1}\n".getBytes(UTF_8);

    @Override
    public void start(BundleContext context) {
        Servlet servlet = new GenericServlet() {
            @Override
            public void service(ServletRequest request, ServletResponse response) throws IOException {
                request.getInputStream().readAllBytes();
                response.setContentType("application/json");
                response.getOutputStream().write(ANSWER);
            }
        };
        context.registerService(
                Servlet.class,
                servlet,
                FrameworkUtil.asDictionary(Map.of("osgi.http.whiteboard.servlet.pattern", "/*")));
    }

    @Override
    public void stop(BundleContext context) {}
}
