package dev.graft.launcher;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes objects that take the place of a service, and see each call of it. */
final class StandIns {
    private StandIns() {}

    interface Interceptor {
        @Nullable
        Object call(Method method, Object[] arguments) throws Throwable;
    }

    /** Returns a stand-in with those of the target's interfaces that lie within a package. */
    static Object of(Object target, String within, Interceptor interceptor) {
        Set<Class<?>> interfaces = new LinkedHashSet<>();
        collect(target.getClass(), interfaces);
        interfaces.removeIf(type -> !type.getName().startsWith(within));
        return Proxy.newProxyInstance(
                interfaces.iterator().next().getClassLoader(),
                interfaces.toArray(Class<?>[]::new),
                (proxy, method, arguments) -> method.getDeclaringClass() == Object.class
                        ? (arguments == null ? method.invoke(target) : proxy == arguments[0])
                        : interceptor.call(method, arguments == null ? new Object[0] : arguments));
    }

    private static void collect(Class<?> type, Set<Class<?>> interfaces) {
        if (type.isInterface()) {
            interfaces.add(type);
        }
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                .forEach(above -> collect(above, interfaces));
    }

    static @Nullable Object invoke(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
