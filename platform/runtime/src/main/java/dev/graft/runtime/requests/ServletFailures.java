package dev.graft.runtime.requests;

import dev.graft.settings.bind.PluginCode;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells whether a request has ended in a failure of the servlet's own. For one that has not, it takes no memory. */
final class ServletFailures {
    private final String api;
    private final MethodHandle status;
    private final Method attribute;
    private final UnaryOperator<String> scrub;

    /** @param api the package of the Servlet API */
    ServletFailures(ClassLoader loader, String api, UnaryOperator<String> scrub) throws ReflectiveOperationException {
        this.api = api;
        this.scrub = scrub;
        this.attribute = loader.loadClass(api + ".ServletRequest").getMethod("getAttribute", String.class);
        // Reflection would box each status.
        this.status = MethodHandles.lookup()
                .unreflect(loader.loadClass(api + ".http.HttpServletResponse").getMethod("getStatus"))
                .asType(MethodType.methodType(int.class, Object.class));
    }

    /** Returns the cause for a request that the whiteboard has answered, or null. A 503 is a refusal, and no failure. */
    @Nullable
    String of(Object request, Object response) {
        try {
            int code = (int) status.invokeExact(response);
            if (code != 500 && code != 502 && code != 504) {
                return null;
            }
            return attribute.invoke(request, api + ".error.exception") instanceof Throwable thrown
                    ? of(thrown)
                    : "it answered " + code;
        } catch (Throwable recycled) {
            return null;
        }
    }

    /** Returns the cause for a servlet that has thrown, or null if that was since its client had left. */
    @Nullable
    String of(Throwable thrown) {
        return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
                        .limit(20)
                        .anyMatch(cause -> cause.getClass().getSimpleName().endsWith("EofException"))
                ? null
                : scrub.apply(PluginCode.reason(thrown));
    }
}
