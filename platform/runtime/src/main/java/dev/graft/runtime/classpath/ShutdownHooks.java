package dev.graft.runtime.classpath;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Lists the JVM's shutdown hooks. The JDK has no API for it, and opening java.lang would open it to every plugin. */
final class ShutdownHooks {
    private ShutdownHooks() {}

    /** Returns none on a JVM that does not tell. A version that a hook then pins is named as any other leak is. */
    static List<Thread> all() {
        try {
            Class<?> type = Class.forName("sun.misc.Unsafe", true, ClassLoader.getPlatformClassLoader());
            Field instance = type.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            Object unsafe = instance.get(null);
            Class<?> owner = Class.forName("java.lang.ApplicationShutdownHooks", true, null);
            Field field = owner.getDeclaredField("hooks");
            Object base = type.getMethod("staticFieldBase", Field.class).invoke(unsafe, field);
            Object offset = type.getMethod("staticFieldOffset", Field.class).invoke(unsafe, field);
            synchronized (owner) {
                Object hooks =
                        type.getMethod("getObject", Object.class, long.class).invoke(unsafe, base, offset);
                // It is null once the hooks run.
                return hooks instanceof Map<?, ?> map
                        ? map.keySet().stream().map(Thread.class::cast).toList()
                        : List.of();
            }
        } catch (ReflectiveOperationException | RuntimeException e) {
            LoggerFactory.getLogger("graft").debug("this JVM does not list its shutdown hooks", e);
            return List.of();
        }
    }
}
