package dev.graft.runtime.plugin;

import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleReference;

/**
 * Searches what an object refers to for objects of certain bundles. Of the JDK's objects it opens only containers.
 */
final class ObjectGraph {
    private static final int MOST_OBJECTS = 1_000_000;

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Deque<Object> open = new ArrayDeque<>();

    private ObjectGraph() {}

    /** @param inDoubt the answer if there is a part that cannot be looked into */
    static boolean reaches(Object root, Predicate<Bundle> bundles, boolean inDoubt) {
        ObjectGraph graph = new ObjectGraph();
        graph.add(root);
        while (!graph.open.isEmpty()) {
            Object next = graph.open.remove();
            Class<?> type = next instanceof Class<?> itself ? itself : next.getClass();
            if ((type.getClassLoader() instanceof BundleReference owner && bundles.test(owner.getBundle()))
                    || (inDoubt && (next instanceof ThreadLocal || graph.seen.size() == MOST_OBJECTS))) {
                return true;
            }
            try {
                graph.addContent(next);
                graph.addFields(next);
            } catch (RuntimeException | LinkageError | IllegalAccessException inUseOrClosed) {
                // What it has given until then is searched.
            }
        }
        return false;
    }

    private boolean add(@Nullable Object object) {
        if (object != null
                && !(object instanceof String
                        || object instanceof Number
                        || object instanceof ClassLoader
                        || object instanceof Thread)
                && seen.size() < MOST_OBJECTS
                && seen.add(object)) {
            open.add(object);
        }
        return seen.size() < MOST_OBJECTS;
    }

    private void addContent(Object object) {
        // A library's own collection may do anything when it is walked, and its fields tell as much.
        Iterable<?> content = object instanceof Object[] array
                ? Arrays.asList(array)
                : Proxy.isProxyClass(object.getClass())
                        ? List.of(Proxy.getInvocationHandler(object))
                        : object.getClass().getClassLoader() == null ? contentOfJdks(object) : List.of();
        for (Iterator<?> items = content.iterator(); items.hasNext(); ) {
            if (!add(items.next())) {
                return;
            }
        }
    }

    private static Collection<?> contentOfJdks(Object object) {
        if (object instanceof Map<?, ?> map) {
            return List.of(map.keySet(), map.values());
        } else if (object instanceof AtomicReference<?> reference) {
            return Collections.singleton(reference.get());
        } else if (object instanceof Map.Entry<?, ?> entry) {
            return Arrays.asList(entry.getKey(), entry.getValue());
        } else if (object instanceof Reference<?> reference) {
            return Collections.singleton(reference.get());
        } else if (object instanceof AtomicReferenceArray<?> array) {
            return IntStream.range(0, array.length()).mapToObj(array::get).toList();
        } else if (object instanceof Future<?> future && future.isDone()) {
            return Collections.singleton(result(future));
        } else if (object instanceof Optional<?> optional) {
            return optional.stream().toList();
        }
        return object instanceof Collection<?> collection ? collection : List.of();
    }

    private static @Nullable Object result(Future<?> done) {
        try {
            return done.get();
        } catch (ExecutionException | InterruptedException failed) {
            return failed.getCause();
        }
    }

    private void addFields(Object object) throws IllegalAccessException {
        for (Class<?> type = object.getClass();
                type != null && type.getClassLoader() instanceof BundleReference;
                type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())
                        && !field.getType().isPrimitive()
                        && field.trySetAccessible()) {
                    add(field.get(object));
                }
            }
        }
    }
}
