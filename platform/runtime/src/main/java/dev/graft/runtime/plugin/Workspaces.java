package dev.graft.runtime.plugin;

import static java.util.function.Predicate.not;

import dev.graft.api.Workspace;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What each plugin name keeps across its versions: a folder, and open objects. */
public final class Workspaces implements ServiceFactory<Workspace> {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private final Path root;
    private final Storage storage;
    private final Function<Bundle, @Nullable PluginInstance> instances;

    // A key has several objects while versions on different libraries run. Each list is the lock for its key, so a
    // factory that is slow or keeps something else holds up no other.
    private final Map<Key, List<KeptObject>> kept = new ConcurrentHashMap<>();

    private record Key(String plugin, String key) {}

    public Workspaces(Storage storage, Path data, Function<Bundle, @Nullable PluginInstance> instances) {
        this.instances = instances;
        this.storage = storage;
        this.root = data.resolve("workspaces");
    }

    private Path folder(String plugin) throws IOException {
        Path folder = root.resolve(plugin).resolve("files");
        if (!Files.isDirectory(folder)) {
            storage.createFolders(folder);
        }
        // What a plugin syncs in it must not be lost with the folder.
        storage.sync(folder);
        return folder;
    }

    /**
     * Closes what belongs to a plugin that is no longer there, holds objects of a library that is gone, or has been
     * dropped or replaced.
     */
    public void sweep(Predicate<String> present) {
        kept.forEach((key, objects) -> {
            for (KeptObject one : objects) {
                one.settleDrops();
                boolean needless = !one.isInUse() && (one.isDropped() || isReplaced(one, objects));
                if (one.outlivesItsClasses() || needless || !present.test(key.plugin())) {
                    discard(key, objects, one);
                }
            }
        });
        kept.keySet().removeIf(key -> !present.test(key.plugin()));
    }

    /** What a rejected version has made in the place of an object gives way to that again. */
    private static boolean isReplaced(KeptObject one, List<KeptObject> objects) {
        Predicate<KeptObject> alike = other -> other.type.getName().equals(one.type.getName());
        return (!one.isDropStaged()
                        && objects.stream()
                                .filter(alike)
                                .anyMatch(other -> other.isInUse() && !other.isOnlyOfRejected()))
                || (one.isOnlyOfRejected()
                        && objects.stream().takeWhile(not(one::equals)).anyMatch(alike));
    }

    private static void discard(Key key, List<KeptObject> objects, KeptObject one) {
        if (objects.remove(one)) {
            close(key, one.value);
        }
    }

    /** Works on a key's objects under their lock. A key that is left without any is forgotten. */
    private <T> T withObjects(Key key, Function<List<KeptObject>, T> work) {
        while (true) {
            List<KeptObject> objects = kept.computeIfAbsent(key, absent -> new CopyOnWriteArrayList<>());
            boolean outermost = !Thread.holdsLock(objects);
            synchronized (objects) {
                if (isCurrent(key, objects)) {
                    try {
                        return work.apply(objects);
                    } finally {
                        if (outermost && objects.isEmpty()) {
                            kept.remove(key);
                        }
                    }
                }
            }
        }
    }

    @SuppressWarnings("ReferenceEquality") // The list is a lock, and any two empty ones are equal.
    private boolean isCurrent(Key key, List<KeptObject> objects) {
        return kept.get(key) == objects;
    }

    /** An unused object that is stale or dropped is closed first, since the next may need its file or its port. */
    private Object keep(Key key, Class<?> type, Callable<?> factory, Optional<PluginInstance> user) {
        refuseOwn(key, type);
        return withObjects(key, objects -> {
            List<KeptObject> fit = new ArrayList<>();
            for (KeptObject one : objects) {
                boolean stale = user.filter(one::isStaleFor).isPresent();
                if ((stale || one.isDropped()) && !one.isInUse()) {
                    discard(key, objects, one);
                } else if (!stale
                        && one.type == type
                        && user.map(one::isOfferedTo).orElse(true)) {
                    fit.add(one);
                }
            }
            KeptObject found = fit.stream()
                    .min(Comparator.comparingInt(one -> user.map(one::rankFor).orElse(0)))
                    .orElse(null);
            if (found == null) {
                found = new KeptObject(type, make(key, factory));
                user.ifPresent(found::handTo);
                objects.add(found);
            }
            user.ifPresent(found::handTo);
            return found.value;
        });
    }

    /** @param alone whether no other version runs, which might yet ask for the object */
    private void drop(Key key, Optional<PluginInstance> user, boolean alone) {
        var unused = withObjects(key, objects -> {
            for (KeptObject one : objects) {
                user.ifPresent(one::dropFor);
                if (!one.isInUse() && (alone || one.isDropped())) {
                    discard(key, objects, one);
                }
            }
            return objects;
        });
    }

    private static void close(Key key, Object value) {
        try {
            if (value instanceof AutoCloseable open) {
                open.close();
            }
        } catch (Exception | LinkageError e) {
            LOG.warn("\"{}\", which {} kept, cannot be closed: {}", key.key(), key.plugin(), PluginCode.reason(e));
        }
    }

    @Override
    public Workspace getService(Bundle bundle, ServiceRegistration<Workspace> registration) {
        String plugin = bundle.getSymbolicName();
        return new Workspace() {
            @Override
            public Path directory() {
                try {
                    return folder(plugin);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }

            @Override
            public <T> T keep(String key, Class<T> type, Callable<? extends T> factory) {
                return type.cast(Workspaces.this.keep(
                        new Key(plugin, key), type, factory, Optional.ofNullable(instances.apply(bundle))));
            }

            @Override
            public void drop(String key) {
                boolean alone = Stream.of(registration
                                .getReference()
                                .getBundle()
                                .getBundleContext()
                                .getBundles())
                        .noneMatch(other -> !other.equals(bundle)
                                && plugin.equals(other.getSymbolicName())
                                && other.getState() > Bundle.RESOLVED);
                Workspaces.this.drop(new Key(plugin, key), Optional.ofNullable(instances.apply(bundle)), alone);
            }
        };
    }

    private static Object make(Key key, Callable<?> factory) {
        Object value;
        try {
            value = factory.call();
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalStateException("\"" + key.key() + "\" cannot be made", e);
        }
        if (value == null) {
            throw new IllegalStateException("the factory of \"" + key.key() + "\" returned null");
        }
        try {
            refuseOwn(key, value.getClass());
            return value;
        } catch (IllegalArgumentException e) {
            close(key, value);
            throw e;
        }
    }

    private static void refuseOwn(Key key, Class<?> type) {
        Bundle bundle = FrameworkUtil.getBundle(type);
        if (bundle != null && key.plugin().equals(bundle.getSymbolicName())) {
            throw new IllegalArgumentException(
                    ("\"%s\" cannot be kept: %s is a class of the plugin itself, and would pin this"
                                    + " version in memory; keep an object of the JDK or of a library")
                            .formatted(key.key(), type.getName()));
        }
    }

    @Override
    public void ungetService(Bundle bundle, ServiceRegistration<Workspace> registration, Workspace workspace) {}
}
