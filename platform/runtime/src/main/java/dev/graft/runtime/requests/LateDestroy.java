package dev.graft.runtime.requests;

import dev.graft.felix.StandIns;
import dev.graft.runtime.plugin.PluginInstance;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;

/**
 * Puts off a servlet's {@code destroy} until its version stops. The whiteboard destroys it as soon as its successor has
 * taken over, while requests may still run in it.
 */
public record LateDestroy(PluginInstance owner, Object servlet) implements StandIns.Interceptor {
    private static final Pattern SERVLET = Pattern.compile("(javax|jakarta)\\.servlet\\.Servlet");

    /** Returns a stand-in for a servlet that needs one, and any other service itself. */
    public static Object around(PluginInstance owner, Object service) {
        List<Class<?>> classes = Stream.<Class<?>>iterate(service.getClass(), Objects::nonNull, Class::getSuperclass)
                .toList();
        Optional<Class<?>> api = classes.stream()
                .flatMap(type -> Stream.of(type.getInterfaces()))
                .filter(type -> SERVLET.matcher(type.getName()).matches())
                .findFirst();
        // The whiteboard tells a WebSocket's servlet by its class.
        if (owner.mustRestart()
                || api.isEmpty()
                || !hasOwnDestroy(service, api.get())
                || classes.stream().anyMatch(type -> type.getSimpleName().endsWith("WebSocketServlet"))) {
            return service;
        }
        return StandIns.of(service, List.of(api.get()), new LateDestroy(owner, service));
    }

    private static boolean hasOwnDestroy(Object servlet, Class<?> api) {
        try {
            return !servlet.getClass()
                    .getMethod("destroy")
                    .getDeclaringClass()
                    .getName()
                    .startsWith(api.getPackageName());
        } catch (NoSuchMethodException | LinkageError unknown) {
            return true;
        }
    }

    @Override
    public @Nullable Object call(Method method, Object[] arguments) throws Throwable {
        if (method.getName().equals("destroy")
                && owner.generations().hasEnd()
                && owner.bundle().getState() == Bundle.ACTIVE) {
            owner.beforeStop().put(servlet, () -> method.invoke(servlet));
            return null;
        }
        // It comes back after a rejected change, and has not been destroyed.
        if (method.getName().equals("init") && owner.beforeStop().remove(servlet) != null) {
            return null;
        }
        return StandIns.invoke(servlet, method, arguments);
    }
}
