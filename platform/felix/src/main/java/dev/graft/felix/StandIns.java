package dev.graft.felix;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes objects that take the place of a service, and see each call of it. */
public final class StandIns {
    private StandIns() {}

    /** Answers the calls of a stand-in. */
    public interface Interceptor {
        @Nullable
        Object call(Method method, Object[] arguments) throws Throwable;
    }

    private record Handler(Object target, Interceptor interceptor) implements InvocationHandler {
        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
            if (method.getDeclaringClass() == Object.class) {
                return arguments == null ? method.invoke(target) : target.equals(StandIns.target(arguments[0]));
            }
            return interceptor.call(method, arguments == null ? new Object[0] : arguments);
        }
    }

    /** Returns a stand-in with those of the target's interfaces that lie within a package. */
    public static Object of(Object target, String within, Interceptor interceptor) {
        Set<Class<?>> interfaces = new LinkedHashSet<>();
        collect(target.getClass(), interfaces);
        interfaces.removeIf(type -> !type.getName().startsWith(within));
        return of(target, interfaces, interceptor);
    }

    /** Returns a stand-in with the given interfaces, which equals what the target equals. */
    public static Object of(Object target, Collection<Class<?>> interfaces, Interceptor interceptor) {
        return Proxy.newProxyInstance(
                interfaces.iterator().next().getClassLoader(),
                interfaces.toArray(Class<?>[]::new),
                new Handler(target, interceptor));
    }

    /** Returns what an object stands in for, or else the object itself. */
    public static @Nullable Object target(@Nullable Object object) {
        return object != null
                        && Proxy.isProxyClass(object.getClass())
                        && Proxy.getInvocationHandler(object) instanceof Handler handler
                ? target(handler.target())
                : object;
    }

    private static void collect(Class<?> type, Set<Class<?>> interfaces) {
        if (type.isInterface()) {
            interfaces.add(type);
        }
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                .forEach(above -> collect(above, interfaces));
    }

    /** Calls a method, and throws what it throws. */
    public static @Nullable Object invoke(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
