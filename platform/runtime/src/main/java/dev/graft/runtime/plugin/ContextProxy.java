package dev.graft.runtime.plugin;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.bind.PluginCode;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives a strategy its own plugin's context class loader when another plugin calls it. */
record ContextProxy(Object target, @Nullable ClassLoader loader) implements InvocationHandler {
    static Object around(Object target, Class<?> type, @Nullable ClassLoader loader) {
        if (type.isSealed()) {
            return target;
        }
        Set<Class<?>> interfaces = new LinkedHashSet<>(List.of(type));
        for (Class<?> level = target.getClass(); level != null; level = level.getSuperclass()) {
            for (Class<?> other : level.getInterfaces()) {
                // The proxy class lives as long as the interface's loader, so it must name nothing younger.
                boolean shared =
                        other.getClassLoader() == null || other.getClassLoader().equals(type.getClassLoader());
                if (shared && Modifier.isPublic(other.getModifiers()) && !other.isSealed()) {
                    interfaces.add(other);
                }
            }
        }
        return Proxy.newProxyInstance(
                type.getClassLoader(), interfaces.toArray(Class<?>[]::new), new ContextProxy(target, loader));
    }

    static Object target(Object handed) {
        return Proxy.isProxyClass(handed.getClass()) && Proxy.getInvocationHandler(handed) instanceof ContextProxy proxy
                ? proxy.target
                : handed;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
        if (method.getDeclaringClass() == Object.class && arguments != null) {
            return proxy == arguments[0];
        }
        try {
            return PluginCode.call(loader, () -> method.invoke(target, arguments));
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
